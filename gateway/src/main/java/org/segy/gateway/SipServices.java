package org.segy.gateway;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.segy.gateway.affiliation.AffiliationService;
import org.segy.gateway.calls.CallSettings;
import org.segy.gateway.calls.Calls;
import org.segy.gateway.calls.HopSettings;
import org.segy.gateway.calls.Hops;
import org.segy.gateway.calls.Keyring;
import org.segy.gateway.calls.Spks;
import org.segy.gateway.gms.Gms;
import org.segy.gateway.media.MediaRelay;
import org.segy.gateway.policy.RateLimits;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Chores;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.sip.SipAddress;
import org.segy.gateway.sip.SipEndpoint;
import org.segy.gateway.sip.SipLoop;
import org.segy.gateway.sip.SipPeer;
import org.segy.gateway.sip.SipTls;
import org.segy.gateway.store.IndexTable;

/** Starts the SIP endpoint, and what runs on it. */
final class SipServices {
  private SipServices() {}

  /** Returns the addresses that it listens on. */
  static List<SipAddress> start(
      CallSettings settings, Core core, Gms gms, SipTls tls, RateLimits rates, Resources resources)
      throws RefusedException, IOException {
    Hops hops =
        new Hops(settings.peers(), resources.add(new Spks(core.store(), core.kms(), core.audit())));
    hops.loadSpks();
    resources.add(new Chores("spk")).every(Duration.ofSeconds(1), "load SPKs", hops::loadSpks);
    MediaRelay relay =
        resources.add(
            new MediaRelay(settings.media(), new IndexTable(core.store()), core.meters()));
    List<SipPeer> peers = settings.peers().values().stream().map(HopSettings::sip).toList();
    SipEndpoint sip =
        resources.add(
            SipEndpoint.bind(new SipLoop(), settings.listeners(), peers, tls, core.meters()));
    Keyring keyring = new Keyring(core.kms(), core.opener(), core.wrapper(), core.clock());
    Calls.Parts parts =
        new Calls.Parts(
            sip,
            relay,
            hops,
            core.boundary(),
            keyring,
            core.groups().directory(),
            rates,
            core.audit(),
            core.meters());
    Calls.start(settings, parts, AffiliationService.start(parts, resources), resources);
    gms.serveSubscribers(sip, hops, resources);
    sip.start();
    gms.subscribeAtHomes(sip, hops, resources);
    return sip.listening();
  }
}
