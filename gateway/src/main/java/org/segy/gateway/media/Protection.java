package org.segy.gateway.media;

import org.segy.gateway.media.SpeechProtection.Gmk;
import org.segy.gateway.media.SpeechProtection.Pck;
import org.segy.gateway.media.SpeechProtection.Sdes;
import org.segy.gateway.media.srtp.MasterKey;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/** All the keys and SRTP state of one leg, and how a new description changes them. */
final class Protection implements AutoCloseable {
  final ControlChannel rtcp;
  final ControlChannel floor;
  Speech speech = new PlainSpeech();

  private final IndexSupplies indexes;
  private final Meters meters;

  Protection(IndexSupplies indexes, Meters meters) {
    this.indexes = indexes;
    this.meters = meters;
    this.rtcp = new ControlChannel(meters);
    this.floor = new ControlChannel(meters);
  }

  /** Changes nothing if it refuses. */
  void apply(LegDescription next) throws RefusedException {
    check(next);
    if (next.speech instanceof Gmk gmk) {
      useGroupKeys(gmk);
    } else if (next.speech instanceof Pck pck) {
      try (MasterKey send = MasterKey.derive(pck.key(), pck.sendCsId());
          MasterKey receive = MasterKey.derive(pck.key(), pck.receiveCsId())) {
        usePairwiseKeys(send, receive, pck.acceptOpposite());
      }
    } else if (next.speech instanceof Sdes sdes) {
      usePairwiseKeys(sdes.send(), sdes.receive(), false);
      rtcp.rekey(sdes.send(), sdes.receive(), null);
    }
    if (next.spk != null) {
      try (MasterKey master = MasterKey.derive(next.spk, next.spkCsId)) {
        floor.rekey(master, master, indexes.srtcp(next.spk.id()));
        if (!(next.speech instanceof Sdes)) {
          rtcp.rekey(master, master, indexes.srtcp(next.spk.id()));
        }
      }
    }
    if (next.speechSsrc != null) {
      speech.dictate(next.speechSsrc);
    }
  }

  private void check(LegDescription next) throws RefusedException {
    boolean pairwise = next.speech instanceof Pck || next.speech instanceof Sdes;
    if ((speech instanceof PairwiseSpeech && !pairwise)
        || (speech instanceof GroupSpeech && !(next.speech instanceof Gmk))) {
      throw refusal("protected speech cannot become clear, or change its kind of key");
    }
    if (next.spk == null
        && (floor.isProtected() || (rtcp.isProtected() && !(next.speech instanceof Sdes)))) {
      throw refusal("protected floor control and RTCP cannot become clear");
    }
    if (next.speech instanceof Sdes sdes && sdes.send().sameSecretAs(sdes.receive())) {
      throw refusal("both directions have the same SDES key");
    }
  }

  private static RefusedException refusal(String cause) {
    return new RefusedException(Refusal.UNACCEPTABLE_MEDIA, cause);
  }

  private void useGroupKeys(Gmk gmk) {
    if (speech instanceof GroupSpeech group) {
      group.update(gmk);
    } else {
      speech = new GroupSpeech(gmk, indexes.groupStreams(), meters);
    }
  }

  private void usePairwiseKeys(MasterKey send, MasterKey receive, boolean acceptOpposite) {
    if (speech instanceof PairwiseSpeech pairwise) {
      pairwise.rekey(send, receive, acceptOpposite);
    } else {
      speech = new PairwiseSpeech(send, receive, acceptOpposite, meters);
    }
  }

  /** This SSRC, or a neighbour if the peer itself sends protected control packets with it. */
  int controlSsrc(int wanted) {
    int ssrc = wanted;
    while (rtcp.hasHeard(ssrc) || floor.hasHeard(ssrc)) {
      ssrc++;
    }
    return ssrc;
  }

  @Override
  public void close() {
    speech.close();
    rtcp.close();
    floor.close();
  }
}
