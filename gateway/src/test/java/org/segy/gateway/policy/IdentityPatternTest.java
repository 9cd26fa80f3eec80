package org.segy.gateway.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IdentityPatternTest {
  private static final IdentityPattern POLICE = new IdentityPattern("sip:*@police.example");

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sip:eve@fire.example;x=@police.example",
        "sip:eve@police.example.evil",
        "sip:eve@POLICE.example",
        "sip:eve\r\nX: y@police.example",
        "sip:e ve@police.example",
        "sip:\u202eeve@police.example",
        "eve@police.example"
      })
  void lookAlikesDoNotMatch(String uri) {
    assertThat(POLICE.matches("sip:eve@police.example")).isTrue();
    assertThat(POLICE.matches(uri)).isFalse();
  }

  @Test
  void aStarInAnIdentityIsOnlyACharacter() {
    assertThat(new IdentityPattern("sip:gms*@a").matches("sip:*@a")).isFalse();
  }

  @Test
  void whiteSpaceIsNoIdentity() {
    assertThatIllegalArgumentException().isThrownBy(() -> new IdentityPattern("sip:a@b, sip:c@d"));
  }

  @Test
  void matchingAndOverlapAgreeWithRegularExpressionsOverEveryShortText() {
    List<String> texts = new ArrayList<>(List.of("a", "b", "@"));
    for (int i = 0; texts.get(i).length() < 6; i++) {
      for (String next : List.of("a", "b", "@")) {
        texts.add(texts.get(i) + next);
      }
    }
    Random random = new Random(1);
    for (int round = 0; round < 300; round++) {
      IdentityPattern one = randomPattern(random);
      IdentityPattern other = randomPattern(random);
      List<String> matched = texts.stream().filter(regex(one).asMatchPredicate()).toList();

      assertThat(texts.stream().filter(one::matches)).as("%s", one).isEqualTo(matched);
      assertThat(one.overlaps(other))
          .as("%s and %s", one, other)
          .isEqualTo(matched.stream().anyMatch(regex(other).asMatchPredicate()));
    }
  }

  private static IdentityPattern randomPattern(Random random) {
    StringBuilder text = new StringBuilder();
    for (int length = 1 + random.nextInt(4); length > 0; length--) {
      text.append("ab@*".charAt(random.nextInt(4)));
    }
    return new IdentityPattern(text.toString());
  }

  private static Pattern regex(IdentityPattern pattern) {
    return Pattern.compile(pattern.text().replace("*", "[^@]*"));
  }
}
