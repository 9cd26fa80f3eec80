package org.segy.hsm;

import java.util.List;
import java.util.Optional;
import org.xipki.pkcs11.wrapper.AttributeVector;
import org.xipki.pkcs11.wrapper.PKCS11Exception;
import org.xipki.pkcs11.wrapper.Session;

/**
 * A PKCS#11 token, logged in. Safe for any number of threads; calls block, up to the deadline.
 *
 * <p>When the token fails, hangs or loses its keys, calls are refused at once. It is then tried
 * again in the background, and returns to service when it holds the same root as before.
 */
public final class Token implements AutoCloseable {
  /** The {@code CKA_LABEL} of the root. */
  public static final String ROOT_LABEL = "segy-root";

  public static final int ROOT_OCTETS = 32;
  public static final int HMAC_OCTETS = 32;

  private final TokenSettings settings;
  private final Availability availability;
  private final Supervisor supervisor;
  private final RootKey root;

  /** Hears when a token leaves and re-enters service. It must be quick, and not call the token. */
  public interface Listener {
    /** Also called when the token is closed. */
    void lost(String cause);

    default void restored() {}
  }

  private Token(TokenSettings settings) throws HsmUnavailableException {
    this.settings = settings;
    this.availability = new Availability(settings);
    this.supervisor = new Supervisor(settings, availability);
    this.root = new RootKey(settings);
    supervisor.insistOn(root::checkUnchanged);
  }

  /** Loads the module and logs in. The token need not hold a root. */
  public static Token open(TokenSettings settings) throws HsmUnavailableException {
    Token token = new Token(settings);
    try {
      token.supervisor.start();
      return token;
    } catch (HsmUnavailableException | RuntimeException e) {
      token.close();
      throw e;
    }
  }

  /** Never blocks. */
  public boolean isAvailable() {
    return outage().isEmpty();
  }

  /** Why the token is out of service, if it is. Never blocks. */
  public Optional<String> outage() {
    return availability.outage();
  }

  /** Throws what a call would throw if the token is out of service. Never blocks. */
  public void requireAvailable() throws HsmUnavailableException {
    availability.require();
  }

  /** Whether recovery itself has been stuck in the module for several deadlines. Never blocks. */
  public boolean isHung() {
    return supervisor.isHung();
  }

  public void addListener(Listener listener) {
    availability.addListener(listener);
  }

  public boolean hasRoot() throws HsmUnavailableException {
    return supervisor.call((connection, session) -> RootKey.exists(session));
  }

  /** Generates the root on the token, unless it has one. */
  public void createRoot() throws HsmUnavailableException {
    createRoot(RootKind.GENERIC_SECRET);
  }

  public synchronized void createRoot(RootKind kind) throws HsmUnavailableException {
    supervisor.call((connection, session) -> root.create(connection, session, kind));
  }

  /** Loads a known root by unwrapping, unless the token has one. It cannot be read out again. */
  public synchronized void loadRoot(byte[] value, RootKind kind) throws HsmUnavailableException {
    supervisor.call((connection, session) -> root.load(connection, session, kind, value));
  }

  /** Returns false if there was none. */
  public synchronized boolean destroyRoot() throws HsmUnavailableException {
    return write((connection, session) -> destroyAll(session, RootKey.search()));
  }

  /** From the token's own generator. */
  public byte[] random(int octets) throws HsmUnavailableException {
    return supervisor.call((connection, session) -> session.generateRandom(octets));
  }

  /** HMAC-SHA-256 under the root. The caller erases the result. */
  public byte[] hmac(byte[] message) throws HsmUnavailableException {
    return hmac(List.of(message));
  }

  /** The HMACs of several messages, end to end, under one deadline. */
  public byte[] hmac(List<byte[]> messages) throws HsmUnavailableException {
    return supervisor.call((connection, session) -> root.hmac(connection, session, messages));
  }

  <T> T write(Connection.Operation<T> operation) throws HsmUnavailableException {
    return supervisor.call((connection, session) -> connection.write(operation));
  }

  /** Returns whether there was anything to destroy. */
  static boolean destroyAll(Session session, AttributeVector search) throws PKCS11Exception {
    long[] handles = session.findAllObjectsSingle(search);
    for (long handle : handles) {
      session.destroyObject(handle);
    }
    return handles.length > 0;
  }

  Supervisor supervisor() {
    return supervisor;
  }

  @Override
  public void close() {
    supervisor.close();
  }

  @Override
  public String toString() {
    return settings.toString();
  }
}
