package org.segy.gateway.config;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.calls.CallSettings;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.sip.Transport;
import org.segy.gateway.store.StoreAddress;
import org.segy.hsm.RootKind;
import org.segy.hsm.TokenSettings;
import org.segy.kms.holder.HolderSettings;
import org.segy.kms.remote.RemoteSettings;

/**
 * The whole configuration, checked.
 *
 * @param node names this gateway's chain in the audit log
 * @param digest SHA-256, in hex, of the file and of those that it names
 * @param spool the folder for hosted files
 * @param clockWindow how far a peer's clock may be from ours
 * @param drain how long calls may go on once the service has been told to stop
 */
public record Config(
    String node,
    String digest,
    Kms kms,
    Tls tls,
    StoreAddress store,
    Path spool,
    Listen listen,
    Duration clockWindow,
    Boundary boundary,
    CallSettings calls,
    Duration drain,
    WrittenSettings written)
    implements ConfigFile {

  /** The pseudo-KMS, and how its secrets are reached. */
  public sealed interface Kms {
    String uri();
  }

  /** The root is on a token whose PIN this file names. */
  public record Root(TokenSettings token, RootKind kind, HolderSettings holder) implements Kms {
    @Override
    public String uri() {
      return holder.current().uri();
    }
  }

  /** The root is with a key holder in another process. */
  public record Remote(String uri, RemoteSettings holder) implements Kms {}

  /**
   * The gateway's own TLS key.
   *
   * @param names what {@code segy init} puts in its first certificate
   */
  public record Tls(TokenSettings token, String keyLabel, List<String> names) {}

  /** A listener with no address is not started. */
  public record Listen(Optional<InetSocketAddress> https, Optional<InetSocketAddress> metrics) {}

  /** Whether the store is one that several nodes can share. */
  public boolean isPooled() {
    return store instanceof StoreAddress.Server;
  }

  /** Whether the service needs the TLS key. */
  public boolean usesTls() {
    boolean sipOverTls = calls.listeners().stream().anyMatch(at -> at.transport() == Transport.TLS);
    return listen.https().isPresent()
        || (sipOverTls && !calls.peers().isEmpty())
        || boundary.peers().stream().anyMatch(peer -> peer.gms().xcapRoot().isPresent());
  }

  /** Reads a file and those it names. It touches neither the token nor the store. */
  public static Config read(Path file) {
    return ConfigReader.read(YamlFile.read(file));
  }
}
