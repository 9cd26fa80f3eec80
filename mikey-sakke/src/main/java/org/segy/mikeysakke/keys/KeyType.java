package org.segy.mikeysakke.keys;

/** The purpose of a key, as the top four bits of its ID give it (TS 33.180 Annex G). */
public enum KeyType {
  /** Group master key. */
  GMK(0),
  /** Private call key. */
  PCK(1),
  /** Client-server key. */
  CSK(2),
  /** Signalling protection key, shared by two servers. */
  SPK(3),
  /** Multicast key for floor control. */
  MKFC(4),
  /** MBMS subchannel control key. */
  MSCCK(5),
  /** Multicast signalling key. */
  MUSIK(6),
  /** Tags 7 to 15. No I_MESSAGE with such a key is accepted. */
  UNDEFINED(7);

  private static final KeyType[] IN_TAG_ORDER = values();

  private final int tag;

  KeyType(int tag) {
    this.tag = tag;
  }

  static KeyType ofTag(int tag) {
    return IN_TAG_ORDER[Math.min(tag, UNDEFINED.tag)];
  }

  public int tag() {
    return tag;
  }

  /** Whether the key parameters of such a key list the groups that it serves. */
  public boolean servesGroups() {
    return this == GMK || this == MKFC || this == MUSIK;
  }
}
