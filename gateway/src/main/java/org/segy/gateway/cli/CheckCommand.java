package org.segy.gateway.cli;

import static org.segy.kms.text.Text.printable;

import java.io.PrintWriter;
import java.time.Instant;
import java.util.Comparator;
import java.util.TreeSet;
import org.segy.gateway.config.Config;
import org.segy.gateway.config.ConfigFile;
import org.segy.gateway.config.HolderConfig;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.PartnerCertificate;
import org.segy.gateway.policy.Patch;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.policy.Route;
import org.segy.gateway.policy.Service;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code segy check}. */
@Command(
    name = "check",
    description = {
      "Validate the configuration, and show what it trusts and allows.",
      "It uses neither the HSM nor the store. Confirm each fingerprint with its partner."
    })
final class CheckCommand implements Runnable {
  @Mixin private ConfigOption option;
  @Spec private CommandSpec spec;

  @Override
  public void run() {
    ConfigFile file = option.readEither();
    PrintWriter out = spec.commandLine().getOut();
    out.println("pseudo-KMS " + file.kms().uri());
    if (file instanceof HolderConfig holder) {
      out.println(
          printable(
              "key holder on " + holder.socket() + " for " + String.join(", ", holder.users())));
    } else if (file instanceof Config config) {
      out.println(printable("node " + config.node() + ", store " + config.store()));
      show(config.boundary(), out);
    }
    out.println(option.file() + " is valid");
  }

  private void show(Boundary boundary, PrintWriter out) {
    for (Peer peer : boundary.peers()) {
      out.println("peer " + peer);
      peer.keying().certificates().forEach(certificate -> show(peer, certificate, out));
    }
    for (Route route : boundary.routes()) {
      var services = route.allow().stream().sorted().map(Service::label).toList();
      out.printf("route %s -> %s: %s%n", route.from(), route.to(), String.join(", ", services));
    }
    boundary
        .groups()
        .forEach(group -> out.printf("group %s, homed on %s%n", group.id(), group.home()));
    boundary.patches().stream()
        .sorted(Comparator.comparing(Patch::name))
        .forEach(
            patch ->
                out.printf("patch %s: %s in %s%n", patch.name(), patch.member(), patch.group()));
    boundary
        .dispatcher()
        .ifPresent(
            front ->
                out.println("dispatcher for " + String.join(", ", new TreeSet<>(front.peers()))));
  }

  private void show(Peer peer, PartnerCertificate entry, PrintWriter out) {
    out.printf(
        "  KMS %s%s, fingerprint %s%n",
        printable(entry.domain().uri()),
        entry.certificate().isSecurityGateway() ? " (a security gateway)" : "",
        entry.certificate().fingerprint());
    try {
      entry.requireUsableAt(Instant.now());
    } catch (RefusedException e) {
      Main.complain(spec.commandLine(), "warning: " + peer + ": " + e.getMessage());
    }
  }
}
