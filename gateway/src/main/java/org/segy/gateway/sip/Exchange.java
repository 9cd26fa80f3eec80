package org.segy.gateway.sip;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;

/** A request from an authenticated peer, and the way to answer it. Use it on the loop only. */
public final class Exchange {
  private static final Duration LONGEST_WAIT = Duration.ofMinutes(10);

  private final PeerLink link;
  private final Message message;
  private final SipRequest request;
  private final ServerTransaction transaction;
  private final SipLoop.Timer forgotten;
  private Optional<String> contactParameters = Optional.empty();
  private boolean answered;

  Exchange(PeerLink link, Message message, ServerTransaction transaction) {
    this.link = link;
    this.message = message;
    this.request = message.toRequest();
    this.transaction = transaction;
    Duration limit = message.method().equals("INVITE") ? LONGEST_WAIT : Jain.TRANSACTION_LIFE;
    this.forgotten = link.loop().after(limit, () -> respond(SipResponse.of(500)));
  }

  /** The name of the peer, proved by its certificate or, if it is insecure, by its address. */
  public String peer() {
    return link.name();
  }

  public SipRequest request() {
    return request;
  }

  /** Whether it has had a final response, perhaps because the peer cancelled it. */
  public boolean isAnswered() {
    return answered;
  }

  /** Does nothing after a final response. */
  public void respond(SipResponse response) {
    respond(response, transaction.toTag());
  }

  /**
   * Makes the dialog that a request such as SUBSCRIBE asks for. Answer the request afterwards.
   *
   * @param contactParameters feature tags, each after a semicolon
   * @param requests takes the peer's later requests
   */
  public Dialog acceptDialog(String contactParameters, Consumer<Exchange> requests) {
    useContact(contactParameters);
    return Dialog.accept(link, this, contactParameters, requests);
  }

  /** Takes charge of an INVITE. Answer it through the session. */
  public Session acceptSession(String contactParameters, Session.Listener listener) {
    return Session.accept(link, this, contactParameters, listener);
  }

  void respond(SipResponse response, String toTag) {
    if (answered) {
      return;
    } else if (response.isFinal()) {
      answered = true;
      forgotten.cancel();
    }
    boolean withContact = response.status() > 100 && response.status() < 300;
    transaction.respond(
        contactParameters
            .filter(parameters -> withContact)
            .map(
                parameters ->
                    response.with(Draft.contact(transaction.flow().ofDialog().local(), parameters)))
            .orElse(response),
        toTag);
  }

  void useContact(String parameters) {
    contactParameters = Optional.of(parameters);
  }

  Message message() {
    return message;
  }

  ServerTransaction transaction() {
    return transaction;
  }
}
