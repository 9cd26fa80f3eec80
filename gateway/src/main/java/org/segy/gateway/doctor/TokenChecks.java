package org.segy.gateway.doctor;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermission;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.config.Config;
import org.segy.gateway.runtime.Resources;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.TlsKey;
import org.segy.hsm.Token;
import org.segy.hsm.TokenSettings;
import org.segy.hsm.TokenSurvey;

/** The tokens, which may be new and empty. Each is logged in to once, to spare its PIN's tries. */
record TokenChecks(Findings findings, Resources resources) {
  private static final String ENABLE = "enable that in the token's policy, or use another token";

  Optional<Token> open(TokenSettings settings) {
    pinFile(settings);
    try {
      Token token = resources.add(Token.open(settings));
      findings.ok("logged in to " + token + ", a " + TokenSurvey.of(token).model());
      return Optional.of(token);
    } catch (HsmUnavailableException e) {
      unavailable(e);
      return Optional.empty();
    }
  }

  private void pinFile(TokenSettings settings) {
    try {
      if (Files.getPosixFilePermissions(settings.pinFile())
          .contains(PosixFilePermission.OTHERS_READ)) {
        findings.warn(
            "every user may read " + settings.pinFile(), "chmod o-r it, and change the PIN");
      }
    } catch (IOException e) {
      // The login says what is wrong with the file.
    }
  }

  /** Whether it holds a root. */
  boolean root(Token token, Config.Root root) {
    try {
      TokenSurvey survey = TokenSurvey.of(token);
      List<String> lacking = survey.lacksForRoot(root.kind());
      Optional<String> refusal = survey.tryRoot(root.kind());
      if (refusal.isEmpty()) {
        findings.ok("it makes and uses a non-extractable HMAC-SHA-256 key");
      } else {
        findings.fail(
            "it cannot make and use an HMAC-SHA-256 key: %s%s"
                .formatted(refusal.get(), lacking.isEmpty() ? "" : "; it lacks " + lacking),
            "set hsm.root.key-type and hsm.root.mechanism to what its vendor gives for such keys");
      }
      if (survey.lacksForShares().isEmpty()) {
        findings.ok("it has the mechanisms to take a root from shares");
      } else {
        findings.warn(
            "it cannot take a root from shares: it lacks " + survey.lacksForShares(),
            ENABLE + "; or do without --shares, and back it up with its vendor's tools");
      }
      return holds("a root", token.hasRoot(), "run segy init for a new gateway, or segy restore");
    } catch (HsmUnavailableException e) {
      unavailable(e);
      return false;
    }
  }

  Optional<TlsKey> tlsKey(Token token, String label) {
    try {
      List<String> lacking = TokenSurvey.of(token).lacksForTls();
      if (lacking.isEmpty()) {
        findings.ok("it has the mechanisms for a TLS key");
      } else {
        findings.fail("it cannot hold a TLS key: it lacks " + lacking, ENABLE);
      }
      return holds("the TLS key " + label, TlsKey.exists(token, label), "run segy init")
          ? Optional.of(TlsKey.load(token, label))
          : Optional.empty();
    } catch (HsmUnavailableException e) {
      unavailable(e);
      return Optional.empty();
    }
  }

  private boolean holds(String key, boolean isThere, String remedy) {
    if (isThere) {
      findings.ok("it holds " + key);
    } else {
      findings.fail("it does not hold " + key, remedy);
    }
    return isThere;
  }

  private void unavailable(HsmUnavailableException cause) {
    findings.fail(
        String.valueOf(cause.getMessage()),
        "check the module, the label and the PIN as the service's user; pkcs11-tool --module FILE"
            + " --list-slots shows the labels");
  }
}
