package org.segy.fuzz;

import java.util.Arrays;
import java.util.List;
import org.segy.kms.shares.Share;
import org.segy.kms.shares.ShareText;
import org.segy.mikeysakke.MikeySakkeException;

/** A custodian's share of the root, as it is typed in. */
final class ShareTarget implements Target<Share> {
  @Override
  public List<byte[]> seeds() {
    Share.Label label = new Share.Label("0f".repeat(8), 3, 1, "a1".repeat(32));
    return List.of(ShareText.write(new Share(label, 2, Examples.secret(32)), "Share 2 of 5"));
  }

  @Override
  public Class<? extends Exception> refusal() {
    return MikeySakkeException.class;
  }

  @Override
  public Share parse(byte[] input) throws MikeySakkeException {
    return ShareText.read(input);
  }

  @Override
  public void check(Share share) {
    Target.require(
        Arrays.equals(ShareText.write(share, "Share 2 of 5"), seeds().get(0)),
        "no slip of the hand gives another share");
  }
}
