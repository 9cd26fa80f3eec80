package org.segy.lab.custody;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.segy.gateway.KeyHolderService;
import org.segy.gateway.config.HolderConfig;
import org.segy.lab.Agency;
import org.segy.lab.DevGateway;
import org.segy.lab.Segy;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.KeyParameters;

/** A development set-up between two agencies, with its root moved to a separate key holder. */
public final class Appliance implements AutoCloseable {
  public static final Agency POLICE = new Agency("police");
  public static final Agency FIRE = new Agency("fire");
  public static final String ALICE = POLICE.uri("alice");
  static final String BOB = FIRE.uri("unit-bob");
  static final String OPS = POLICE.uri("ops");
  public static final SecureRandom RANDOM = new SecureRandom();

  public final DevGateway gateway;
  final Path holderFile;
  private KeyHolderService holder;

  public Appliance(Path directory) throws IOException {
    gateway = new DevGateway(directory);
    holderFile = directory.resolve("key-holder.yaml");
    String yaml = Files.readString(gateway.configFile());
    String moved = yaml.substring(yaml.indexOf("\nkms:"), yaml.indexOf("\ntls:"));
    Files.writeString(
        holderFile,
        moved
            + """
            socket: holder.sock
            state: holder-state
            users: ['%s']
            identities: ["sip:*@police.example", "sip:unit-*@fire.example"]
            """
                .formatted(System.getProperty("user.name")));
    gateway.edit(
        text ->
            text.replace(
                moved,
                "\nkms: {uri: segy.agency.example}\nkey-holder: {socket: holder.sock, deadline: 2m}\n"));
    gateway.configure(policy(directory, ""));
  }

  /** The peers, routes and groups, with more keys for the fire service. */
  static String policy(Path directory, String ofFire) throws IOException {
    return "peers:\n"
        + POLICE.enrol(directory)
        + FIRE.enrol(directory)
        + ofFire
        + """
        routes: [{from: police, to: fire, allow: [private-call, group-key]}]
        groups: {sip:ops@police.example: {home: police, members: "sip:*@fire.example"}}
        """;
  }

  public static byte[] pckMessage(KmsDomain kms, TransportedKey key, String to)
      throws MikeySakkeException {
    return POLICE.send(ALICE, to, kms, key, Optional.empty());
  }

  static byte[] gmkMessage(KmsDomain kms, TransportedKey key) throws MikeySakkeException {
    KeyParameters about = KeyParameters.of(KeyType.GMK).withGroups(List.of(OPS)).withGatewayBit();
    return POLICE.send(POLICE.groupServer(), BOB, kms, key, Optional.of(about));
  }

  static Segy.Outcome rewrap(DevGateway gateway, byte[] message) throws IOException {
    return gateway.run(
        "rewrap", Files.write(gateway.directory().resolve("message"), message).toString());
  }

  public static void assertFails(Segy.Outcome outcome, int exitCode, String cause) {
    assertThat(outcome.err()).contains(cause);
    assertThat(outcome.exitCode()).isEqualTo(exitCode);
  }

  static void sql(Path store, String statements) throws SQLException {
    try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + store);
        Statement statement = connection.createStatement()) {
      statement.executeUpdate(statements);
    }
  }

  /** Starts the key holder in this process, or starts it again. */
  public void startHolder() throws Exception {
    close();
    holder = KeyHolderService.start(HolderConfig.read(holderFile), Clock.systemUTC());
  }

  public void editHolder(UnaryOperator<String> change) throws IOException {
    Files.writeString(holderFile, change.apply(Files.readString(holderFile)));
  }

  /** Runs a command with the key holder's file. */
  public Segy.Outcome asHolder(String... arguments) {
    return Segy.run(
        Stream.concat(Stream.of(arguments), Stream.of("--config", holderFile.toString()))
            .toArray(String[]::new));
  }

  Path store() {
    return gateway.directory().resolve("segy.db");
  }

  /** Stops the key holder. */
  @Override
  public void close() {
    if (holder != null) {
      holder.close();
    }
  }
}
