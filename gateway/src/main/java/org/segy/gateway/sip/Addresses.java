package org.segy.gateway.sip;

import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A peer's configured addresses: the flow to each, and which are answering. */
final class Addresses {
  private static final Logger log = LoggerFactory.getLogger(Addresses.class);
  private static final Duration PROBE_PATIENCE = Duration.ofSeconds(8);

  private final PeerLink link;
  private final Network network;
  private final Map<SipAddress, Flow> flows = new HashMap<>();
  private final Set<SipAddress> down = ConcurrentHashMap.newKeySet();

  /** Counts the changes of settings, each of which ends the probes from before it. */
  private int epoch;

  Addresses(PeerLink link, Network network) {
    this.link = link;
    this.network = network;
  }

  /** In the order to try them: those that answer first, and among those the host of a flow. */
  List<SipAddress> inOrder(Optional<Flow> used) {
    Optional<String> host = used.map(flow -> flow.remote().host());
    return link.peer().addresses().stream()
        .sorted(
            Comparator.<SipAddress, Boolean>comparing(down::contains)
                .thenComparing(address -> !host.equals(Optional.of(address.host()))))
        .toList();
  }

  Flow flowTo(SipAddress address) {
    return flows.compute(
        address, (to, flow) -> flow != null && flow.isOpen() ? flow : network.open(link, to));
  }

  /** The flow while it is open, and after that the best of the configured addresses. */
  Flow orSuccessor(Flow flow) {
    return flow.isOpen() ? flow : flowTo(inOrder(Optional.of(flow)).get(0));
  }

  boolean isDown(SipAddress address) {
    return down.contains(address);
  }

  /** Safe on any thread. */
  int countUp() {
    return link.peer().addresses().size() - down.size();
  }

  void report(SipAddress address, boolean answers) {
    if (link.isCutOff()) {
      return;
    } else if (answers && down.remove(address)) {
      log.info("{} answers again at {}", link.name(), address);
    } else if (!answers && link.peer().addresses().contains(address) && down.add(address)) {
      log.warn("{} is unavailable at {}", link.name(), address);
    }
  }

  /** Follows a change of the peer's settings. */
  void restart() {
    epoch++;
    flows
        .entrySet()
        .removeIf(
            entry ->
                link.isCutOff()
                    || entry.getValue() instanceof DatagramFlow
                    || !link.peer().addresses().contains(entry.getKey()));
    down.retainAll(link.peer().addresses());
    startProbing();
  }

  void startProbing() {
    if (!link.isCutOff() && !link.peer().probeInterval().isZero()) {
      link.peer().addresses().stream().distinct().forEach(this::probeLater);
    }
  }

  private void probeLater(SipAddress address) {
    link.loop().after(link.peer().probeInterval(), new Probe(address)::send);
  }

  /** One OPTIONS request (RFC 3261 11). Any answer but 503 shows that the address takes calls. */
  private final class Probe implements ClientTransaction.Listener {
    private final SipAddress address;
    private final int madeIn = epoch;

    Probe(SipAddress address) {
      this.address = address;
    }

    void send() {
      if (madeIn == epoch) {
        Flow flow = flowTo(address);
        new ClientTransaction(link, flow, Draft.options(flow.local(), address), this)
            .start(PROBE_PATIENCE);
      }
    }

    @Override
    public void response(Message response, Flow flow) {
      if (response.status() >= 200 && madeIn == epoch) {
        report(address, response.status() != 503);
        probeLater(address);
      }
    }

    @Override
    public void failed(int status, Flow flow) {
      if (madeIn == epoch) {
        report(address, false);
        probeLater(address);
        link.doubt(address, flow);
      }
    }
  }
}
