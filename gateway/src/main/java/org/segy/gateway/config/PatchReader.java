package org.segy.gateway.config;

import static org.segy.kms.text.Text.quote;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.calls.CallSettings;
import org.segy.gateway.hops.HopSettings;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Group;
import org.segy.gateway.policy.Patch;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.policy.Service;
import org.segy.gateway.signalling.Codec;

/** Reads {@code patches}, and refuses one that the rest of the file would never let connect. */
final class PatchReader {
  private static final String USUAL_ENCODING = "AMR-WB/16000";
  private static final int USUAL_DYNAMIC_TYPE = 97;
  private static final int FIRST_DYNAMIC_TYPE = 96;
  private static final int LAST_DYNAMIC_TYPE = 127;
  private static final Duration USUAL_REFRESH = Duration.ofSeconds(30);

  private final Boundary boundary;
  private final CallSettings calls;
  private final List<Patch> patches = new ArrayList<>();

  private PatchReader(Boundary boundary, CallSettings calls) {
    this.boundary = boundary;
    this.calls = calls;
  }

  static List<Patch> read(Setting root, Boundary boundary, CallSettings calls) {
    PatchReader reader = new PatchReader(boundary, calls);
    root.section("patches").entries().forEach(reader::add);
    return reader.patches;
  }

  private void add(String name, Setting setting) {
    String encoding = setting.get("codec").map(PatchReader::encoding).orElse(USUAL_ENCODING);
    Patch patch =
        new Patch(
            ConfigReader.checkedName(name, setting),
            setting.require("group").text(),
            setting.require("member").text(),
            setting
                .get("payload-type")
                .map(type -> type.integer(FIRST_DYNAMIC_TYPE, LAST_DYNAMIC_TYPE))
                .or(() -> Codec.staticType(encoding))
                .orElse(USUAL_DYNAMIC_TYPE),
            encoding,
            setting.get("fmtp").map(PatchReader::formatParameters),
            setting
                .get("refresh")
                .map(time -> time.duration(Duration.ofSeconds(1), Duration.ofHours(1)))
                .orElse(USUAL_REFRESH));
    try {
      check(patch, setting);
    } catch (RefusedException e) {
      throw setting.error(e.getMessage());
    }
    patches.add(patch);
  }

  private void check(Patch patch, Setting setting) throws RefusedException {
    Group group = boundary.group(patch.group());
    Peer home = boundary.peer(group.home());
    Peer peer = boundary.owner(patch.member());
    Setting member = setting.require("member");
    Optional<HopSettings> hop = Optional.ofNullable(calls.peers().get(peer.name()));
    if (patch.member().contains("*")) {
      throw member.expected("one URI, with no pattern");
    } else if (peer.is(home)) {
      throw member.error("must belong to a peer other than the group's home " + home);
    } else if (hop.filter(HopSettings::isPlain).isEmpty()) {
      throw member.error(peer + " needs a sip address and \"signalling: plain\"");
    } else if (!calls.peers().containsKey(home.name())) {
      throw setting.require("group").error("its home " + home + " needs a sip address");
    } else if (group.members().filter(all -> !all.contains(patch.member())).isPresent()) {
      throw member.error("is not among the members of " + quote(group.id()));
    }
    boundary.route(peer, home, Service.GROUP_CALL);
    for (Patch earlier : patches) {
      if (earlier.member().equals(patch.member()) && earlier.group().equals(patch.group())) {
        throw setting.error("repeats the patch " + earlier.name());
      }
    }
  }

  private static String encoding(Setting setting) {
    if (!setting.text().matches("[\\w.+-]{1,32}/[1-9]\\d{2,5}(/\\d)?")
        || !new Codec(0, setting.text(), Optional.empty()).isSpeech()) {
      throw setting.expected("a speech codec and its clock rate, such as PCMU/8000");
    }
    return setting.text();
  }

  private static String formatParameters(Setting setting) {
    if (!setting.text().matches("[\\w=;,.+ -]{1,200}")) {
      throw setting.expected("parameters such as octet-align=1");
    }
    return setting.text();
  }
}
