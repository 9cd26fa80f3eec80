package org.segy.gateway.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.segy.gateway.config.Config;
import org.segy.gateway.config.ConfigException;
import org.segy.gateway.config.ConfigFile;
import org.segy.gateway.config.UserFiles;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Resources;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.Token;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.kms.holder.ClearRoot;
import org.segy.kms.holder.KmsSettings;
import org.segy.kms.holder.TokenKeyHolder;
import org.segy.kms.shares.Share;
import org.segy.kms.shares.ShareText;
import org.segy.kms.shares.Shares;
import org.segy.kms.text.DurableFiles;
import org.segy.mikeysakke.MikeySakkeException;

/** Makes a root, with or without shares, and brings one back from its shares. */
final class RootCeremony {
  /** A token may take far longer over an RSA key than over any call of the service. */
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private static final int MAX_SHARE_OCTETS = 16 << 10;

  private final Config.Root settings;
  private final KmsSettings kms;

  RootCeremony(Config.Root settings) {
    this.settings = settings;
    this.kms = settings.holder().current();
  }

  /** The root that this file has the PIN for. */
  static Config.Root rootOf(ConfigFile file) {
    if (file.kms() instanceof Config.Root root) {
      return root;
    }
    throw new ConfigException(
        "the root is the key holder's: run this as its user, with --config naming its file");
  }

  /** Returns false if there was one already. */
  boolean createIfAbsent() throws HsmUnavailableException {
    try (Token token = open()) {
      boolean absent = !token.hasRoot();
      if (absent) {
        token.createRoot(settings.kind());
      }
      return absent;
    }
  }

  /**
   * The token gets the root that the files give when they are read back. So the shares have been
   * restored once before anyone depends on them.
   */
  Share.Label createShared(int needed, List<Path> files)
      throws HsmUnavailableException, RefusedException, IOException {
    try (Token token = open()) {
      requireEmpty(token);
      try (ClearRoot root = ClearRoot.generate(token, new SecureRandom())) {
        write(Shares.split(root, kms, needed, files.size(), new SecureRandom()), files);
      }
    }
    try {
      return restore(files, true);
    } catch (HsmUnavailableException e) {
      throw new HsmUnavailableException(
          e.getMessage()
              + ". The shares were written: give them to `segy restore`, or destroy them");
    }
  }

  private void write(List<Share> shares, List<Path> files) throws IOException {
    int written = 0;
    try {
      for (Share share : shares) {
        String heading =
            """
            Share %d of %d of the root of the pseudo-KMS %s. Any %d restore it.
            Keep it secret, and apart from the others. Lines with # need not be typed.
            kms.key-period is %d and kms.key-offset %d."""
                .formatted(
                    share.number(),
                    shares.size(),
                    kms.uri(),
                    share.label().needed(),
                    kms.period().seconds(),
                    kms.period().offset());
        DurableFiles.create(files.get(written), ShareText.write(share, heading));
        written++;
      }
    } catch (IOException e) {
      for (Path file : files.subList(0, written)) {
        Files.delete(file);
      }
      throw e;
    } finally {
      shares.forEach(Share::close);
    }
  }

  /** Proves that the shares give the certificate that they name, and only then loads the root. */
  Share.Label restore(List<Path> files, boolean load)
      throws HsmUnavailableException, RefusedException, IOException {
    try (Resources secrets = new Resources()) {
      List<Share> shares = new ArrayList<>();
      for (Path file : files) {
        shares.add(secrets.add(read(file)));
      }
      ClearRoot root = secrets.add(Shares.combine(shares));
      Share.Label label = shares.get(0).label();
      KmsSettings original = kms.inGeneration(label.generation());
      requireSame(label, root.certificate(original));
      if (load) {
        Token token = secrets.add(open());
        requireEmpty(token);
        root.loadInto(token, settings.kind());
        requireSame(label, secrets.add(new TokenKeyHolder(token, original)).certificate());
      }
      return label;
    } catch (MikeySakkeException e) {
      throw new RefusedException(Refusal.BAD_SHARES, e.getMessage());
    }
  }

  private static Share read(Path file) throws IOException, RefusedException {
    byte[] text = UserFiles.read(file, MAX_SHARE_OCTETS);
    try {
      return ShareText.read(text);
    } catch (MikeySakkeException e) {
      throw new RefusedException(Refusal.BAD_SHARES, file + ": " + e.getMessage());
    } finally {
      Arrays.fill(text, (byte) 0);
    }
  }

  private static void requireSame(Share.Label label, KmsCertificate certificate)
      throws RefusedException {
    if (!certificate.fingerprint().equals(label.fingerprint())) {
      throw new RefusedException(
          Refusal.BAD_SHARES,
          ("the shares are for the certificate %s, but here they give %s; kms.uri, kms.key-period"
                  + " and kms.key-offset must be as they were at the ceremony")
              .formatted(label.fingerprint(), certificate.fingerprint()));
    }
  }

  private static void requireEmpty(Token token) throws HsmUnavailableException, RefusedException {
    if (token.hasRoot()) {
      throw new RefusedException(
          Refusal.KEY_EXISTS,
          token + " already holds a root, which is never replaced or read out; use an empty token");
    }
  }

  private Token open() throws HsmUnavailableException {
    return Token.open(settings.token().withDeadline(PATIENCE));
  }
}
