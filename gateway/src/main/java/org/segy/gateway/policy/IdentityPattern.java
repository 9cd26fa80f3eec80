package org.segy.gateway.policy;

import static org.segy.kms.text.Text.printable;
import static org.segy.kms.text.Text.quote;

/**
 * A URI in which {@code *} stands for any run of characters but {@code @}.
 *
 * <p>That exception keeps {@code sip:*@a.example} from matching {@code
 * sip:eve@b.example;x=@a.example}. Matching is exact, letter case included, because a URI is hashed
 * into its UID as written.
 */
public record IdentityPattern(String text) {
  /** Floor control and the KMS interface give an identity a one-octet length. */
  private static final int MAX_LENGTH = 255;

  public IdentityPattern {
    if (!isWellFormed(text)) {
      throw new IllegalArgumentException(
          quote(text) + " is not an identity: 1 to 255 characters, with no white space");
    }
  }

  /** Whether the text could be an identity at all. */
  public static boolean isWellFormed(String uri) {
    return !uri.isEmpty()
        && uri.length() <= MAX_LENGTH
        && uri.chars().noneMatch(Character::isSpaceChar)
        && printable(uri).equals(uri);
  }

  public boolean isLiteral() {
    return text.indexOf('*') < 0;
  }

  public boolean matches(String uri) {
    return meets(uri, false) && isWellFormed(uri);
  }

  /** Whether some identity matches both patterns. */
  public boolean overlaps(IdentityPattern other) {
    return meets(other.text, true);
  }

  /** {@code row[j]} says whether our first i characters and their first j can spell the same. */
  private boolean meets(String other, boolean otherIsPattern) {
    if (other.length() > MAX_LENGTH) {
      return false;
    }
    boolean[] row = new boolean[other.length() + 1];
    row[0] = true;
    for (int i = 0; ; i++) {
      boolean[] next = new boolean[row.length];
      int ours = i < text.length() ? text.charAt(i) : -1;
      for (int j = 0; j < row.length; j++) {
        if (!row[j]) {
          continue;
        }
        int theirs = j < other.length() ? other.charAt(j) : -1;
        boolean ourStar = ours == '*';
        boolean theirStar = otherIsPattern && theirs == '*';
        if (ourStar || (theirStar && ours != '@')) {
          next[j] = true;
        }
        if (theirs >= 0) {
          row[j + 1] |= theirStar || (ourStar && theirs != '@');
          next[j + 1] |= ours == theirs;
        }
      }
      if (ours < 0) {
        return row[other.length()];
      }
      row = next;
    }
  }

  @Override
  public String toString() {
    return text;
  }
}
