package org.segy.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.segy.gateway.groups.documents.Gktp;
import org.segy.gateway.groups.documents.GktpDocument;
import org.segy.gateway.groups.documents.Gmop;
import org.segy.gateway.groups.documents.GroupDocument;
import org.segy.gateway.groups.documents.Regrouped;
import org.segy.gateway.groups.documents.XcapDiff;
import org.segy.gateway.groups.documents.XcapPath;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.IdentityPattern;
import org.segy.gateway.policy.RefusedException;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.mikey.Quirks;

/** Group, GKTP, xcap-diff and regroup documents. */
final class GroupsTarget implements Target<Object> {
  private static final String GROUP_DOCUMENT =
      """
      <group xmlns="urn:oma:xml:poc:list-service" xmlns:cp="urn:ietf:params:xml:ns:common-policy">
      <list-service uri="sip:ops@police.example">
      <list><entry uri="sip:al@police.example"><on-network-recvonly/></entry></list>
      <protect-media>true</protect-media>
      <cp:ruleset><cp:rule id="a"><cp:conditions><is-list-member/><cp:identity>
      <cp:one id="sip:al@police.example"/>
      <cp:many domain="police.example"><cp:except id="sip:bo@police.example"/></cp:many>
      </cp:identity></cp:conditions><cp:actions><join-handling>true</join-handling></cp:actions>
      </cp:rule></cp:ruleset></list-service></group>
      """;

  @Override
  public List<byte[]> seeds() throws MikeySakkeException {
    String temporary = "sip:joint@police.example";
    String hex = HexFormat.of().formatHex(Examples.message(KeyType.GMK, Quirks.NONE));
    Gktp own = new Gktp(KeyType.GMK, Optional.empty(), "1", Optional.of(Examples.TIME), hex);
    GktpDocument keys = GktpDocument.of(Examples.GROUP, List.of(own));
    Regrouped regrouped =
        new Regrouped(temporary, Examples.USER, List.of(Examples.GROUP), 1, true, true);
    return List.of(
        GROUP_DOCUMENT.getBytes(UTF_8),
        keys.with(new Gktp(KeyType.GMK, Optional.of(temporary), "2", Optional.empty(), hex))
            .toXml()
            .getBytes(UTF_8),
        XcapDiff.write("https://gms.example/", Map.of(XcapPath.ofKeys(Examples.GROUP, true), keys)),
        new Gmop(Gmop.Step.CHECK, regrouped, keys).write(false));
  }

  @Override
  public Object parse(byte[] input) throws RefusedException {
    String text = new String(input, ISO_8859_1);
    if (text.contains("<document")) {
      return Gmop.read(input);
    }
    return text.contains("GKTP")
        ? GktpDocument.read(input).forGroup(Optional.of(Examples.GROUP))
        : GroupDocument.read(input, Examples.GROUP, IdentityMap.NONE);
  }

  @Override
  public void check(Object parsed) throws RefusedException {
    if (parsed instanceof Gmop request) {
      Target.require(
          Gmop.read(request.write(false)).regrouped().equals(request.regrouped()),
          "a regroup survives a round trip");
    } else if (parsed instanceof GktpDocument keys) {
      keys.gktps().forEach(Gktp::message);
      Target.require(
          Set.copyOf(GktpDocument.read(keys.toXml().getBytes(UTF_8)).gktps())
              .equals(Set.copyOf(keys.gktps())),
          "keys survive a round trip");
    } else if (parsed instanceof GroupDocument group) {
      for (String member : group.members()) {
        Target.require(IdentityPattern.isWellFormed(member), "a member is a URI");
        group.allows(member, org.segy.gateway.groups.documents.Action.JOIN);
      }
    }
  }
}
