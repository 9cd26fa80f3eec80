package org.segy.gateway.mcdata;

import static org.segy.kms.text.Text.quote;

import java.time.Duration;
import java.util.Optional;
import org.segy.gateway.groups.GroupRules;
import org.segy.gateway.groups.Groups;
import org.segy.gateway.mcdata.wire.Signalling;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.IdentityPattern;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.policy.Route;
import org.segy.gateway.policy.Service;
import org.segy.gateway.store.AwaitedTable;
import org.segy.gateway.store.Digests;
import org.segy.gateway.store.Store;

/** The policy for MCData: who may write to whom, and at which peer that is. */
final class Routing {
  private static final Duration NOTIFICATIONS_AWAITED = Duration.ofDays(30);

  private final DataParts parts;

  Routing(DataParts parts) {
    this.parts = parts;
  }

  Passage route(Boundary boundary, Peer from, Address address) throws RefusedException {
    Passage passage = find(boundary, from, address);
    Route route = boundary.route(from, passage.to(), Service.DATA);
    return new Passage(
        boundary, from, passage.to(), address, passage.group(), route.keys() == Route.Keys.SAME);
  }

  /** A notification needs no route of its own, if it answers a message that has crossed. */
  Passage route(Boundary boundary, Peer from, Letter letter) throws RefusedException {
    if (letter.kind().isNotification()) {
      Passage passage = find(boundary, from, letter.address());
      if (boundary.findRoute(from, passage.to(), Service.DATA).isEmpty()
          && !passage.isOneWay()
          && isAwaited(passage, letter)) {
        return checkSenders(passage, letter);
      }
    }
    return checkSenders(route(boundary, from, letter.address()), letter);
  }

  /** The change to the store that lets notifications come back against a one-way route. */
  Store.Change awaitNotifications(Passage passage, Letter letter) {
    return transaction -> {
      if (passage.isOneWay() && !letter.kind().isNotification()) {
        for (Signalling message : letter.signalling()) {
          AwaitedTable.add(
              transaction,
              digest(passage.from(), passage.to(), message),
              parts.clock().instant().plus(NOTIFICATIONS_AWAITED));
        }
      }
    };
  }

  private boolean isAwaited(Passage passage, Letter letter) throws RefusedException {
    for (Signalling notification : letter.signalling()) {
      String digest = digest(passage.to(), passage.from(), notification);
      if (!parts.store().read(transaction -> AwaitedTable.contains(transaction, digest))) {
        return false;
      }
    }
    return true;
  }

  private static String digest(Peer from, Peer to, Signalling message) {
    Signalling.Header header = message.header();
    return Digests.of(
        from.name(), to.name(), header.conversation().toString(), header.message().toString());
  }

  private Passage find(Boundary boundary, Peer from, Address address) throws RefusedException {
    if (address.group().isEmpty()) {
      if (!address.sender().equals(Address.SERVER)) {
        requireOwn(from, address.sender());
      }
      return new Passage(
          boundary,
          from,
          farOwner(boundary, from, address.addressee()),
          address,
          Optional.empty(),
          false);
    }
    GroupRules group = parts.groups().rules(address.group().get());
    if (group.isDisabled()) {
      throw Groups.disabled(group);
    }
    boolean fromHome = address.leg() == Address.Leg.TO_RECIPIENT;
    if (fromHome != group.home().is(from)) {
      throw new RefusedException(
          Refusal.NO_ROUTE,
          "members write to the home of %s, and only that, %s, writes to them"
              .formatted(quote(group.id()), group.home()));
    } else if (fromHome) {
      requireRelayable(boundary, group, address.sender());
      group.requireMember(address.addressee());
    } else {
      requireOwn(from, address.sender());
      group.requireMember(address.sender());
    }
    Peer to = fromHome ? farOwner(boundary, from, address.addressee()) : group.home();
    return new Passage(boundary, from, to, address, Optional.of(group), false);
  }

  /** A handset shows the sender in the signalling, so that must be no one else. */
  private static Passage checkSenders(Passage passage, Letter letter) throws RefusedException {
    boolean aggregated =
        letter.kind().isNotification()
            && passage.group().isPresent()
            && passage.address().leg() == Address.Leg.TO_RECIPIENT;
    for (Signalling message : letter.signalling()) {
      String sender = message.sender().orElse(passage.address().sender());
      if (aggregated) {
        requireRelayable(passage.boundary(), passage.group().get(), sender);
      } else if (!sender.equals(passage.address().sender())) {
        throw new RefusedException(
            Refusal.BAD_SIGNALLING,
            "the signalling names %s as its sender, not %s"
                .formatted(quote(sender), quote(passage.address().sender())));
      }
    }
    return passage;
  }

  private static Peer farOwner(Boundary boundary, Peer from, String user) throws RefusedException {
    if (boundary.findGroup(user).isPresent()) {
      throw new RefusedException(Refusal.NO_CALLED_PARTY, quote(user) + " is a group, not a user");
    }
    Peer owner = boundary.owner(user);
    if (owner.is(from)) {
      throw new RefusedException(Refusal.NO_ROUTE, quote(user) + " belongs to " + from + " itself");
    }
    return owner;
  }

  private static void requireOwn(Peer peer, String user) throws RefusedException {
    if (!peer.identities().contains(user)) {
      throw new RefusedException(
          Refusal.UNKNOWN_CALLER, quote(user) + " does not belong to " + peer);
    }
  }

  /** The home may have members at systems that the gateway knows nothing of. */
  private static void requireRelayable(Boundary boundary, GroupRules group, String sender)
      throws RefusedException {
    if (!IdentityPattern.isWellFormed(sender)) {
      throw new RefusedException(Refusal.UNKNOWN_CALLER, quote(sender) + " is not an identity");
    } else if (boundary.findOwner(sender).isPresent() && !sender.equals(group.id())) {
      group.requireMember(sender);
    }
  }
}
