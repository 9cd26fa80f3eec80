package org.segy.gateway.media;

import org.jspecify.annotations.Nullable;
import org.segy.gateway.media.SpeechProtection.Gmk;
import org.segy.gateway.media.srtp.GroupTrailer;
import org.segy.gateway.media.srtp.Packet;
import org.segy.gateway.media.srtp.Rtp;
import org.segy.gateway.media.srtp.SrtpReceiver;
import org.segy.mikeysakke.keys.TransportedKey;

/** Speech under a group's GMKs, with a master key for each talker (TS 33.180 7.4.2, 7.5.2). */
final class GroupSpeech implements Speech {
  private static final GroupTrailer[] TRAILERS = GroupTrailer.values();
  private static final int SHORTEST_PACKET = 12 + 16 + 4;

  private final Meters meters;
  private final GroupStream stream;
  private Gmk settings;
  private TalkerKeys talkers;

  private TalkerKeys.@Nullable Entry heard;
  private GroupTrailer heardTrailer = GroupTrailer.LONG_MKI_AND_ROC;
  private int sentGukId;

  // Comparing keys copies them, so the answer is kept for as long as they are the same objects.
  private @Nullable TransportedKey comparedOurs;
  private @Nullable TransportedKey comparedTheirs;
  private boolean shared;

  GroupSpeech(Gmk settings, IndexSupply serials, Meters meters) {
    this.meters = meters;
    this.settings = settings;
    this.talkers = new TalkerKeys(settings.csId(), meters);
    this.stream = new GroupStream(serials);
    stream.sendsRollOverCounter(settings.trailer().hasRoc());
  }

  void update(Gmk changed) {
    if (changed.csId() != settings.csId()) {
      talkers.close();
      talkers = new TalkerKeys(changed.csId(), meters);
    }
    settings = changed;
    stream.sendsRollOverCounter(changed.trailer().hasRoc());
  }

  @Override
  public Outcome open(Packet wire, @Nullable String talker, Packet plain) {
    if (wire.length() < SHORTEST_PACKET || Rtp.headerLength(wire) < 0) {
      return Outcome.MALFORMED;
    }
    // Nothing in a packet says which trailer it has, so the tag decides.
    GroupTrailer likely = heardTrailer;
    Outcome outcome = openWith(likely, wire, talker, plain);
    for (GroupTrailer trailer : TRAILERS) {
      if (trailer != likely && outcome != Outcome.OK) {
        Outcome next = openWith(trailer, wire, talker, plain);
        outcome = next == Outcome.OK || outcome == Outcome.UNKNOWN_KEY ? next : outcome;
      }
    }
    return outcome == Outcome.OK ? checkSsrc(Rtp.ssrc(plain)) : outcome;
  }

  private Outcome openWith(
      GroupTrailer trailer, Packet wire, @Nullable String talker, Packet plain) {
    TransportedKey gmk = settings.keys().find(trailer.gmkId(wire));
    if (gmk == null) {
      return Outcome.UNKNOWN_KEY;
    }
    TalkerKeys.Entry entry;
    if (trailer.hasGukId()) {
      entry = talkers.get(gmk, trailer.gukId(wire));
    } else if (talker != null) {
      entry = talkers.get(gmk, talker);
    } else {
      return Outcome.UNKNOWN_TALKER;
    }
    SrtpReceiver receiver = entry.keying.srtpReceiver();
    if (heard != null && heard != entry) {
      receiver.follow(heard.keying.srtpReceiver());
    }
    Outcome outcome = Outcome.of(trailer.open(receiver, wire, plain));
    if (outcome == Outcome.OK) {
      talkers.keep(entry);
      heard = entry;
      heardTrailer = trailer;
    } else {
      talkers.discard(entry);
    }
    return outcome;
  }

  /** A GMK serves both directions, so our own speech verifies if it is sent back. */
  private Outcome checkSsrc(int ssrc) {
    if (ssrc == stream.ssrc() && heard != null && heard.gukId == sentGukId) {
      return Outcome.REPLAYED;
    }
    stream.avoid(ssrc);
    return Outcome.OK;
  }

  @Override
  public Outcome seal(Packet plain, @Nullable String talker, long now, int clockRate, Packet wire) {
    TransportedKey gmk = settings.keys().current();
    if (gmk == null) {
      return Outcome.NO_KEY;
    } else if (talker == null) {
      return Outcome.UNKNOWN_TALKER;
    }
    Outcome admitted = stream.admit(plain, now, clockRate);
    if (admitted == Outcome.OK) {
      TalkerKeys.Entry entry = talkers.get(gmk, talker);
      talkers.keep(entry);
      long index = stream.indexOf(plain);
      entry.keying.srtpSealer().seal(plain, index, wire);
      settings.trailer().append(wire, entry.gmkId, entry.gukId, index);
      sentGukId = entry.gukId;
    }
    return admitted;
  }

  @Override
  public boolean sharesKeyWith(Speech source) {
    return source instanceof GroupSpeech other && holds(other.settings.keys().current(), other);
  }

  /** The ciphertext stays as it is. The trailer, which no tag covers, takes this peer's form. */
  @Override
  public boolean passOn(Speech source, Packet wire) {
    if (!(source instanceof GroupSpeech other)) {
      return false;
    }
    TalkerKeys.Entry entry = other.heard;
    if (entry == null || !holds(entry.gmk(), other)) {
      return false;
    }
    wire.truncate(other.heardTrailer.offset(wire));
    long index = entry.keying.srtpReceiver().latestIndex();
    settings.trailer().append(wire, entry.gmkId, entry.gukId, index);
    return true;
  }

  private boolean holds(@Nullable TransportedKey theirs, GroupSpeech other) {
    if (theirs == null || settings.csId() != other.settings.csId()) {
      return false;
    }
    TransportedKey ours = settings.keys().find(theirs.id().value());
    if (ours != comparedOurs || theirs != comparedTheirs) {
      shared = ours != null && ours.sameAs(theirs);
      comparedOurs = ours;
      comparedTheirs = theirs;
    }
    return shared;
  }

  @Override
  public OutboundStream stream() {
    return stream;
  }

  @Override
  public void dictate(int ssrc) {
    stream.dictate(ssrc);
  }

  @Override
  public void sweep() {
    talkers.eraseWithdrawn(settings.keys());
  }

  @Override
  public void close() {
    talkers.close();
  }
}
