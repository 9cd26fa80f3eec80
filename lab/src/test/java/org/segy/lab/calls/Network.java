package org.segy.lab.calls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.calls.World.eventually;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.segy.gateway.runtime.Resources;
import org.segy.lab.DevGateway;
import org.segy.lab.ServeProcess;

/** One {@code segy serve} and the sites around it, which many tests share. */
abstract class Network implements AutoCloseable {
  final DevGateway gateway;
  ServeProcess service;

  private final Resources resources = new Resources();
  private final Resources handsets = new Resources();
  private final List<Site> sites = new ArrayList<>();

  Network() throws IOException {
    Path directory = Files.createTempDirectory("segy-calls");
    resources.add((AutoCloseable) () -> DevGateway.delete(directory));
    gateway = new DevGateway(directory);
  }

  /** Starts the gateway, and points every site at it. */
  void serve() throws IOException, InterruptedException {
    service = gateway.serve();
    for (Site site : sites) {
      site.join(gateway, service);
    }
  }

  Site add(Site site) {
    sites.add(resources.add(site));
    return site;
  }

  Site site(String name) {
    return sites.stream().filter(site -> site.toString().equals(name)).findFirst().orElseThrow();
  }

  Handset handset(Site site, String caller, String callee) throws IOException {
    return handsets.add(site.handset(caller, callee));
  }

  Handset ringing(Site site) throws IOException, InterruptedException {
    return handsets.add(site.ringing());
  }

  /** The audit records that hold some text. */
  List<String> audited(String text) throws SQLException {
    try (var store =
            DriverManager.getConnection("jdbc:sqlite:" + gateway.directory().resolve("segy.db"));
        var query =
            store.prepareStatement(
                "SELECT record FROM audit WHERE instr(record, ?) ORDER BY number")) {
      query.setString(1, text);
      List<String> records = new ArrayList<>();
      for (var rows = query.executeQuery(); rows.next(); ) {
        records.add(rows.getString(1));
      }
      return records;
    }
  }

  /** Every test must leave no call, dialog, port or key behind, and no fault in the log. */
  void assertIdle() {
    handsets.close();
    eventually(
        () ->
            assertThat(service.monitor("/metrics").body().lines())
                .filteredOn(
                    line ->
                        line.matches(
                            "segy_(calls_active|peer_calls|sip_dialogs|media_ports|media_keys)[{ ].*"))
                .hasSizeGreaterThanOrEqualTo(3 + 2 * sites.size())
                .allMatch(line -> line.endsWith(" 0.0")));
    assertThat(sites).noneMatch(site -> site.station().hasArrival());
    assertThat(service.log()).doesNotContain("\tat ", "inline:", "key-mgmt:mikey A");
  }

  @Override
  public void close() {
    service.close();
    resources.close();
  }

  /** Gives a test class's constructor a network, which lasts until all tests have run. */
  abstract static class Sharing<T extends Network> implements ParameterResolver, AfterEachCallback {
    private final Class<T> type;
    private final Callable<T> maker;

    Sharing(Class<T> type, Callable<T> maker) {
      this.type = type;
      this.maker = maker;
    }

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
      return parameter.getParameter().getType() == type;
    }

    @Override
    public T resolveParameter(ParameterContext parameter, ExtensionContext context) {
      return network(context);
    }

    @Override
    public void afterEach(ExtensionContext context) {
      if (context.getExecutionException().isPresent()) {
        // Its calls may still be up, and would fail the tests that follow.
        T used = store(context).remove(type, type);
        System.err.println(used.service.log());
        used.close();
      } else {
        network(context).assertIdle();
      }
    }

    private static ExtensionContext.Store store(ExtensionContext context) {
      return context.getRoot().getStore(ExtensionContext.Namespace.GLOBAL);
    }

    private T network(ExtensionContext context) {
      return store(context).getOrComputeIfAbsent(type, key -> start(), type);
    }

    private T start() {
      try {
        return maker.call();
      } catch (Exception e) {
        throw new IllegalStateException("the gateway did not start", e);
      }
    }
  }
}
