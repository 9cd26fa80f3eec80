package org.segy.hsm;

import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.xipki.pkcs11.wrapper.PKCS11Exception;
import org.xipki.pkcs11.wrapper.PKCS11Module;
import org.xipki.pkcs11.wrapper.Session;
import org.xipki.pkcs11.wrapper.Slot;
import org.xipki.pkcs11.wrapper.TokenInfo;

/**
 * One login to a token, and its sessions. Object handles last no longer than their connection. All
 * but {@link #close} must run inside {@link Library#use}.
 */
final class Connection {
  private static final Logger LOG = LoggerFactory.getLogger(Connection.class);

  private final Library library;
  private final int epoch;
  private final Slot slot;
  private final Deque<Session> idle = new ConcurrentLinkedDeque<>();
  private volatile boolean closed;

  private Connection(Library library, Slot slot) {
    this.library = library;
    this.epoch = library.epoch();
    this.slot = slot;
    library.connected();
  }

  /** Work on a session that no other thread is using. */
  interface Operation<T> {
    T on(Connection connection, Session session) throws PKCS11Exception, HsmUnavailableException;
  }

  /** Opens a connection, logs in, and keeps it only if the check passes. */
  static Connection open(
      Library library, PKCS11Module module, TokenSettings settings, Operation<?> check)
      throws PKCS11Exception, HsmUnavailableException {
    Connection connection = new Connection(library, findSlot(module, settings));
    try {
      connection.run(
          (self, session) -> {
            Login.ensure(settings, session);
            return check.on(self, session);
          });
      return connection;
    } catch (PKCS11Exception | HsmUnavailableException | RuntimeException e) {
      connection.close();
      throw e;
    }
  }

  private static Slot findSlot(PKCS11Module module, TokenSettings settings)
      throws PKCS11Exception, HsmUnavailableException {
    List<String> labels = new ArrayList<>();
    List<Slot> matches = new ArrayList<>();
    for (Slot slot : module.getSlotList(true)) {
      String label = label(slot);
      if (label.equals(settings.label())) {
        matches.add(slot);
      } else if (!label.isEmpty()) {
        labels.add('"' + label + '"');
      }
    }
    if (matches.size() > 1) {
      throw new HsmUnavailableException(
          settings + " is ambiguous: several tokens have that label; give each its own");
    }
    if (matches.isEmpty()) {
      throw new HsmUnavailableException(
          "%s is not present (the module shows %s); connect it or correct the label"
              .formatted(settings, labels.isEmpty() ? "no token" : String.join(", ", labels)));
    }
    return matches.get(0);
  }

  /** The label of the slot's token; empty if it has none, or is broken and so cannot be ours. */
  static String label(Slot slot) {
    try {
      TokenInfo info = slot.getToken().getTokenInfo();
      return info.getLabel().trim();
    } catch (PKCS11Exception e) {
      LOG.debug("slot {} failed with {}", slot.getSlotID(), e.getErrorName());
      return "";
    }
  }

  Library library() {
    return library;
  }

  long slotId() {
    return slot.getSlotID();
  }

  /** Whether a restart of the module, for another token's sake, has ended this connection. */
  boolean isStale() {
    return epoch != library.epoch();
  }

  <T> T run(Operation<T> operation) throws PKCS11Exception, HsmUnavailableException {
    Session pooled = idle.poll();
    Session session = pooled != null ? pooled : slot.getToken().openSession(false);
    try {
      return operation.on(this, session);
    } finally {
      idle.push(session);
      if (closed) {
        closeIdleSessions();
      }
    }
  }

  /** Runs on a read-write session. Only ceremonies need one, so the token may be read-only. */
  <T> T write(Operation<T> operation) throws PKCS11Exception, HsmUnavailableException {
    Session session = slot.getToken().openSession(true);
    try {
      return operation.on(this, session);
    } finally {
      closeSession(session);
    }
  }

  /** Never logs out, which would end every login of the process. Its last session does that. */
  void close() {
    closed = true;
    library.disconnected();
    library.ifStillIn(epoch, this::closeIdleSessions);
  }

  private void closeIdleSessions() {
    for (Session session = idle.poll(); session != null; session = idle.poll()) {
      closeSession(session);
    }
  }

  private static void closeSession(Session session) {
    try {
      session.closeSession();
    } catch (PKCS11Exception e) {
      LOG.debug("C_CloseSession failed with {}", e.getErrorName());
    }
  }
}
