package org.segy.gateway.groups.documents;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.segy.gateway.policy.Group;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.RefusedException;

class GroupDocumentTest {
  private static final String GROUP = "sip:ops@a.example";
  private static final String AL = "sip:al@b.example";
  private static final String BO = "sip:bo@c.example";
  private static final String DOCUMENT =
      """
      <?xml version="1.0" encoding="UTF-8"?>
      <group xmlns="urn:oma:xml:poc:list-service" xmlns:rl="urn:ietf:params:xml:ns:resource-lists"
          xmlns:cp="urn:ietf:params:xml:ns:common-policy" xmlns:g="urn:3gpp:ns:mcpttGroupInfo:1.0" xmlns:v="urn:vendor">
        <list-service uri="sip:ops@a.example">
          <display-name>Équipe</display-name>
          <list>
            <rl:entry uri=" sip:al@b.example "/>
            <entry uri="sip:bo@c.example"><g:on-network-recvonly/></entry>
            <v:entry uri="sip:eve@b.example"/>
          </list>
          MORE
        </list-service>
      </group>
      """;

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16", "UTF-16LE", "ISO-8859-1"})
  void whatIsAbsentHasItsDefault(String charset) throws Exception {
    byte[] octets =
        DOCUMENT.replace("MORE", "").replace("UTF-8", charset).getBytes(Charset.forName(charset));

    GroupDocument document = GroupDocument.read(octets, GROUP, IdentityMap.NONE);

    assertThat(document.members()).containsExactly(AL, BO);
    assertThat(Stream.of(AL, BO).filter(document::onlyReceives)).containsExactly(BO);
    assertThat(document.traits()).isEqualTo(new Traits(false, false, true, true, false));
    assertThat(Stream.of(Action.values()).filter(action -> document.allows(AL, action)))
        .containsExactly(Action.START, Action.JOIN);
  }

  @Test
  void eachTraitIsRead() throws Exception {
    String more =
        "<g:on-network-disabled/><g:on-network-invite-members> 1 </g:on-network-invite-members>"
            + "<g:protect-media must-understand='true'>false</g:protect-media><v:x must-understand='false'/>"
            + "<g:protect-floor-control-signalling>0</g:protect-floor-control-signalling><g:require-multicast-floor-control-signalling/>";

    assertThat(read(more).traits()).isEqualTo(new Traits(true, true, false, false, true));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      <is-list-member/>                                                                 | true  | true
      ``                                                                                | true  | true
      <cp:identity><cp:one id='sip:al@b.example'/></cp:identity>                        | true  | false
      <cp:identity><cp:many domain='C.example'/></cp:identity>                          | false | true
      <cp:identity><cp:many><cp:except id='sip:al@b.example'/></cp:many></cp:identity>  | false | true
      <cp:identity><cp:many><cp:except domain='c.example'/></cp:many></cp:identity>     | true  | false
      <is-list-member/><v:on-duty/>                                                     | false | false
      """)
  void aRuleAppliesWhenAllItsConditionsHold(String conditions, boolean al, boolean bo)
      throws Exception {
    GroupDocument document =
        read(
            "<cp:ruleset><cp:rule id='1'><cp:conditions>"
                + conditions
                + "</cp:conditions><cp:actions><join-handling>allow</join-handling>"
                + "<g:allow-MCPTT-emergency-call>true</g:allow-MCPTT-emergency-call>"
                + "<allow-initiate-conference>false</allow-initiate-conference></cp:actions></cp:rule></cp:ruleset>");

    assertThat(
            List.of(document.allows(AL, Action.JOIN), document.allows(BO, Action.EMERGENCY_CALL)))
        .containsExactly(al, bo);
    assertThat(document.allows(AL, Action.START)).isFalse();
  }

  @Test
  void regroupsAreReadInTheHomesNaming() throws Exception {
    String parts =
        "<g:constituent-MCPTT-group-IDs><g:constituent-MCPTT-group-ID>sip:x@a.example</g:constituent-MCPTT-group-ID></g:constituent-MCPTT-group-IDs>";
    String regrouped =
        "<g:on-network-regrouped temporary-MCPTT-group-ID='sip:t@a.example' temporary-MCPTT-group-requestor='sip:r@a.example'>"
            + "<g:on-network-group-priority>3</g:on-network-group-priority>"
            + parts
            + "</g:on-network-regrouped>";
    IdentityMap naming = new IdentityMap(Map.of("sip:*@id.example", "sip:*@a.example"));

    GroupDocument document =
        GroupDocument.read(
            DOCUMENT.replace("MORE", regrouped).getBytes(UTF_8), "sip:ops@id.example", naming);

    Regrouped expected =
        new Regrouped(
            "sip:t@id.example", "sip:r@id.example", List.of("sip:x@id.example"), 3, true, true);
    assertThat(document.regroups()).containsExactly(expected);
    assertThat(Regrouped.parse(expected.toXml())).isEqualTo(expected);
    GroupDocument temporary =
        read("<g:on-network-temporary>" + parts + "</g:on-network-temporary>");
    assertThat(temporary.constituents()).containsExactly("sip:x@a.example");
    assertThat(temporary.members()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      <v:curfew must-understand='true'/>                       | <curfew> must be understood
      <list><entry uri='a'><v:x g:must-understand='1'/></entry></list> | <x> must be understood
      <g:protect-media>no</g:protect-media>                    | <protect-media> holds "no"
      <g:protect-media>1</g:protect-media><g:protect-media>0</g:protect-media> | more than one <protect-media>
      <list><entry/></list>                                    | <entry> has no uri
      <list><entry uri='sip:*@b.example'/></list>              | not one identity
      <g:on-network-temporary/>                                | has no <constituent-MCPTT-group-IDs>
      <GKTPs/>                                                 | a GKTP document
      <list>                                                   | bad XML at line
      """)
  void aFaultIsNamed(String more, String complaint) {
    assertThatThrownBy(() -> read(more))
        .isInstanceOf(RefusedException.class)
        .hasMessageContaining(complaint);
  }

  @Test
  void anotherGroupsDocumentAndOneWithTooManyMembersAreRefused() throws Exception {
    assertThatThrownBy(
            () -> GroupDocument.read(DOCUMENT.getBytes(UTF_8), "sip:x@a.example", IdentityMap.NONE))
        .hasMessageContaining("is that of \"sip:ops@a.example\"");
    String most =
        IntStream.range(2, Group.MAX_MEMBERS)
            .mapToObj(i -> "<entry uri='" + i + "'/>")
            .collect(Collectors.joining());
    assertThat(read("<list>" + most + "</list>").members()).hasSize(Group.MAX_MEMBERS);
    assertThatThrownBy(() -> read("<list>" + most + "<entry uri='x'/></list>"))
        .hasMessageContaining("more than 100000");
  }

  private static GroupDocument read(String more) throws RefusedException {
    return GroupDocument.read(
        DOCUMENT.replace("MORE", more).getBytes(UTF_8), GROUP, IdentityMap.NONE);
  }
}
