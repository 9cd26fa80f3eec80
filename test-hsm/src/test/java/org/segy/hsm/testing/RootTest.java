package org.segy.hsm.testing;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKA_NEVER_EXTRACTABLE;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKA_VALUE;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKM_AES_KEY_GEN;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKM_AES_KEY_WRAP;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.RootKind;
import org.segy.hsm.Token;
import org.segy.testing.Programs;
import org.xipki.pkcs11.wrapper.AttributeVector;
import org.xipki.pkcs11.wrapper.Mechanism;
import org.xipki.pkcs11.wrapper.PKCS11Exception;
import org.xipki.pkcs11.wrapper.Session;

class RootTest {
  private static final byte[] MESSAGE = {1, 2, 3};

  @ParameterizedTest
  @EnumSource
  void isCreatedOnlyWhenAskedAndOnlyOnce(TestToken.Kind kind) throws Exception {
    try (TestToken test = kind.create()) {
      byte[] tag;
      try (Token token = test.open()) {
        assertThatThrownBy(() -> token.hmac(MESSAGE)).hasMessageContaining("run `segy init`");
        assertThat(token.hasRoot()).isFalse();
        token.createRoot();
        assertThat(token.hasRoot()).isTrue();
        tag = token.hmac(MESSAGE);
      }
      try (Token token = test.open()) {
        assertThatThrownBy(token::createRoot).hasMessageContaining("already holds a root");
        assertThat(token.hmac(MESSAGE)).isEqualTo(tag);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void computesTestCase3OfRfc4231(TestToken.Kind kind) throws Exception {
    // HMAC pads a key with zeros, so this is the RFC's 20-octet key at the length that tokens ask.
    byte[] key = HexFormat.of().parseHex("aa".repeat(20) + "00".repeat(12));
    byte[] data = HexFormat.of().parseHex("dd".repeat(50));
    String tag = "773ea91e36800e46854db8ebd09181a72959098b3ef8c122d9635514ced565fe";
    try (TestToken test = kind.create().withRoot(key);
        Token token = test.open()) {
      assertThat(token.hmac(data)).asHexString().isEqualToIgnoringCase(tag);
      assertThat(token.hmac(List.of(data, data))).asHexString().isEqualToIgnoringCase(tag + tag);
    }
  }

  @ParameterizedTest
  @CsvSource({"true, true", "false, false", "false, true"})
  void refusesARootThatCouldBeCopied(boolean sensitive, boolean extractable) throws Exception {
    try (TestToken test = TestToken.softHsm();
        Token token = test.open()) {
      AttributeVector root = TestToken.rootTemplate(new byte[32]);
      test.tamper(s -> s.createObject(root.sensitive(sensitive).extractable(extractable)));
      assertThatThrownBy(() -> token.hmac(MESSAGE))
          .isInstanceOf(HsmUnavailableException.class)
          .hasMessageContaining("not both sensitive and non-extractable");
    }
  }

  @Test
  void refusesToChooseBetweenTwoRoots() throws Exception {
    try (TestToken test = TestToken.softHsm().withRoot().withRoot(new byte[32]);
        Token token = test.open()) {
      assertThatThrownBy(() -> token.hmac(MESSAGE)).hasMessageContaining("more than one key");
    }
  }

  @Test
  void asksTheTokenForTheConfiguredKind() throws Exception {
    try (TestToken test = TestToken.softHsm();
        Token token = test.open()) {
      assertThatThrownBy(() -> token.createRoot(RootKind.parse("CKK_SHA256_HMAC", "0x80001234")))
          .hasMessageContainingAll("CKR_MECHANISM_INVALID", "generation mechanism");
      assertThat(token.hasRoot()).isFalse();
      token.createRoot(RootKind.parse("0x10", "ckm_generic_secret_key_gen"));
      assertThat(token.hmac(MESSAGE)).hasSize(32);
    }
    assertThatThrownBy(() -> RootKind.parse("CKK_NONE", "1")).hasMessageContaining("CKK_NONE");
  }

  @Test
  void cannotBeReadWrappedChangedOrCopiedWithThePin() throws Exception {
    try (TestToken test = TestToken.softHsm().withRoot()) {
      test.tamper(
          session -> {
            long root = root(session);
            long wrapper =
                session.generateKey(
                    new Mechanism(CKM_AES_KEY_GEN),
                    AttributeVector.newAESSecretKey().valueLen(32).wrap(true));
            AttributeVector seen = session.getAttrValues(root, CKA_VALUE, CKA_NEVER_EXTRACTABLE);
            assertThat(seen.value()).isNull();
            assertThat(seen.neverExtractable()).isTrue();
            assertThatThrownBy(
                    () -> session.wrapKey(new Mechanism(CKM_AES_KEY_WRAP), wrapper, root))
                .hasMessageContaining("CKR_KEY_UNEXTRACTABLE");
            AttributeVector derivable = new AttributeVector().derive(true);
            assertThatThrownBy(() -> session.setAttributeValues(root, derivable))
                .hasMessageContaining("CKR_ACTION_PROHIBITED");
            assertThatThrownBy(() -> session.copyObject(root, derivable))
                .hasMessageContaining("CKR_ACTION_PROHIBITED");
            return root;
          });
    }
  }

  @Test
  void cannotBeReadByOpenScWhichReadsAnUnprotectedKey() throws Exception {
    byte[] value = "a key that anyone may read......".getBytes(US_ASCII);
    try (TestToken test = TestToken.softHsm().withRoot()) {
      AttributeVector open = TestToken.rootTemplate(value).label("open");
      test.tamper(session -> session.createObject(open.sensitive(false).extractable(true)));
      Path out = test.directory().resolve("read");

      Programs.Result refused = readWithOpenSc(test, Token.ROOT_LABEL, out);
      assertThat(refused.exitCode()).isNotZero();
      assertThat(refused.err()).contains("CKR_ATTRIBUTE_SENSITIVE");
      assertThat(out).doesNotExist();

      readWithOpenSc(test, "open", out).outIfSucceeded();
      assertThat(out).hasBinaryContent(value);
    }
  }

  private static long root(Session session) throws PKCS11Exception {
    return session.findObjectsSingle(new AttributeVector().label(Token.ROOT_LABEL), 1)[0];
  }

  private static Programs.Result readWithOpenSc(TestToken test, String label, Path out)
      throws Exception {
    List<String> command = new ArrayList<>(List.of("pkcs11-tool", "--login", "--pin", "env:PIN"));
    command.addAll(List.of("--module", test.settings().module().toString()));
    command.addAll(List.of("--token-label", test.settings().label(), "--type", "secrkey"));
    command.addAll(List.of("--read-object", "--label", label, "--output-file", out.toString()));
    ProcessBuilder program = new ProcessBuilder(command);
    program.environment().putAll(test.settings().environment());
    program.environment().put("PIN", Files.readString(test.settings().pinFile()).strip());
    return Programs.run(program, "");
  }
}
