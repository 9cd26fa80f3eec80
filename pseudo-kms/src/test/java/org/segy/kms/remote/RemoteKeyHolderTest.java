package org.segy.kms.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.EOFException;
import java.net.URI;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.hsm.Token;
import org.segy.hsm.testing.TestToken;
import org.segy.kms.holder.AuditSeal;
import org.segy.kms.holder.Ceremony;
import org.segy.kms.holder.HolderSettings;
import org.segy.kms.holder.HolderState;
import org.segy.kms.holder.KmsSettings;
import org.segy.kms.holder.NotServedException;
import org.segy.kms.holder.RecordContext;
import org.segy.kms.holder.StandIn;
import org.segy.kms.holder.TokenKeyHolder;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyPeriod;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.sakke.LeadingZeros;

class RemoteKeyHolderTest {
  private static final String URI = "segy.agency.example";
  private static final String ME = System.getProperty("user.name");
  private static final StandIn ALICE = new StandIn("sip:alice@radio.example", 1, 1500, UidForm.RAW);
  private static final RecordContext RECORD = new RecordContext("gmk", "ops");
  private static final Secret SSV = Secret.random(16, new SecureRandom());
  private static final String LINK = "ab".repeat(32);
  private static final KmsSettings KMS =
      new KmsSettings(
          URI,
          new KeyPeriod(2_592_000, 0),
          1,
          Optional.empty(),
          Optional.empty(),
          List.of(),
          KmsSettings.DEFAULT_CACHE);

  private static TestToken test;
  private static Token token;

  @TempDir Path directory;
  private TokenKeyHolder local;
  private KeyHolderServer server;
  private RemoteKeyHolder remote;

  @BeforeAll
  static void openToken() throws Exception {
    test = TestToken.faulty().withRoot();
    token = test.open();
  }

  @AfterAll
  static void closeToken() {
    token.close();
    test.close();
  }

  @BeforeEach
  void connect() throws Exception {
    serve(token, ME);
    remote = new RemoteKeyHolder(settings(), URI);
  }

  @AfterEach
  void close() throws Exception {
    remote.close();
    server.close();
    local.close();
  }

  @Test
  void itOpensSignsAndSealsAsTheLocalOneDoes() throws Exception {
    KmsDomain kms = remote.certificate().domain();
    byte[] identity = kms.uid(ALICE.uri(), 1500).octets();
    byte[] data = kms.encryptionKey().encapsulate(identity, SSV);

    assertThat(remote.generations()).isEqualTo(local.generations());
    assertThat(remote.open(ALICE, data, LeadingZeros.KEPT).sameAs(SSV)).isTrue();
    assertThat(local.unseal(RECORD, remote.seal(RECORD, SSV)).sameAs(SSV)).isTrue();
    assertThat(remote.unseal(RECORD, local.seal(RECORD, SSV)).sameAs(SSV)).isTrue();
    data[data.length - 1] ^= 1;
    assertThatThrownBy(() -> remote.open(ALICE, data, LeadingZeros.KEPT))
        .isInstanceOfSatisfying(
            MikeySakkeException.class,
            e -> assertThat(e.defect()).isEqualTo(Defect.BAD_ENCAPSULATION));
  }

  @Test
  void manyThreadsEachGetTheirOwnAnswer() throws Exception {
    KmsDomain kms = remote.certificate().domain();
    ExecutorService threads = Executors.newFixedThreadPool(40);
    List<Callable<Boolean>> requests = new ArrayList<>();
    for (int i = 0; i < 120; i++) {
      byte[] message = {(byte) i};
      requests.add(
          () -> {
            kms.authenticationKey()
                .verify(kms.uid(ALICE.uri(), 1500).octets(), message, remote.sign(ALICE, message));
            return true;
          });
    }
    for (Future<Boolean> result : threads.invokeAll(requests)) {
      assertThat(result.get()).isTrue();
    }
    threads.shutdown();
  }

  @Test
  void itServesOnlyItsOwnIdentitiesAndGenerations() {
    StandIn stranger = new StandIn("sip:eve@police.example", 1, 1500, UidForm.RAW);
    StandIn future = new StandIn(ALICE.uri(), 2, 1500, UidForm.RAW);

    for (StandIn who : List.of(stranger, future)) {
      assertThatThrownBy(() -> remote.sign(who, new byte[1]))
          .isInstanceOf(NotServedException.class);
      assertThatThrownBy(() -> remote.open(who, new byte[273], LeadingZeros.KEPT))
          .isInstanceOf(NotServedException.class);
    }
    assertThatThrownBy(() -> remote.provision(ALICE.uri(), 1, 1, 1500))
        .isInstanceOf(NotServedException.class);
    assertThat(remote.isAvailable()).isTrue();
  }

  @Test
  void eachSideChecksWhoTheOtherIs() throws Exception {
    RemoteSettings expectsAnother =
        new RemoteSettings(socket(), Optional.of("64999"), Duration.ofMinutes(1));
    assertThatThrownBy(() -> new RemoteKeyHolder(expectsAnother, URI))
        .hasMessageContaining("runs as " + ME + ", not as 64999");
    assertThatThrownBy(() -> new RemoteKeyHolder(settings(), "other.example"))
        .hasMessageContaining("is the KMS " + URI);

    server.close();
    serve(token, "64999");
    assertThatThrownBy(() -> new RemoteKeyHolder(settings(), URI))
        .hasMessageContaining("the user " + ME + " is not among the key holder's users");
  }

  @Test
  void serviceResumesOnlyWithTheSameRoot() throws Exception {
    byte[] sealed = remote.seal(RECORD, SSV);
    server.close();
    await().until(() -> !remote.isAvailable());

    try (TestToken other = TestToken.softHsm().withRoot();
        Token impostor = other.open()) {
      serve(impostor, ME);
      await()
          .untilAsserted(
              () ->
                  assertThatThrownBy(() -> remote.seal(RECORD, SSV))
                      .hasMessageContaining("different root"));
      server.close();
    }
    serve(token, ME);
    await().until(remote::isAvailable);
    assertThat(remote.unseal(RECORD, sealed).sameAs(SSV)).isTrue();
  }

  @Test
  void anOutageOfTheTokenShowsThroughWithoutARequest() throws Exception {
    test.faults().vanish();
    await().until(() -> !remote.isAvailable());
    assertThatThrownBy(remote::certificate).hasMessageContaining("token \"segy-test\"");
    test.faults().heal();
    await().until(remote::isAvailable);
  }

  @Test
  void aKeyHolderThatNeverAnswersMeetsTheDeadline() throws Exception {
    Path silent = directory.resolve("silent");
    try (ServerSocketChannel unused = Sockets.bind(silent)) {
      RemoteSettings impatient =
          new RemoteSettings(silent, Optional.empty(), Duration.ofMillis(100));
      assertThatThrownBy(() -> new RemoteKeyHolder(impatient, URI))
          .hasMessageEndingWith("did not answer within 100 ms");
    }
  }

  @Test
  void aSocketIsTakenOverOnlyIfNobodyListensOnIt() throws Exception {
    assertThatThrownBy(() -> Sockets.bind(socket())).hasMessageContaining("another process");
    Path file = Files.writeString(directory.resolve("file"), "precious");
    assertThatThrownBy(() -> Sockets.bind(file)).hasMessageContaining("not a socket");
    assertThat(file).hasContent("precious");

    Sockets.bind(directory.resolve("stale")).close();
    Sockets.bind(directory.resolve("stale")).close();
  }

  @Test
  void aMalformedFrameCostsOnlyItsOwnConnection() throws Exception {
    for (String frame :
        List.of(
            "7fffffff", // Too long.
            "00000006" + "02" + "01" + "00000001", // Another version.
            "00000006" + "01" + "63" + "00000001", // No such request.
            "00000006" + "01" + "80" + "00000001", // An answer.
            "00000006" + "01" + "03" + "00000001", // No fields.
            "0000000a" + "01" + "03" + "00000001" + "00000009", // A field past the end.
            "0000000d" + "01" + "08" + "00000001" + "00000003" + "612f62")) { // The node "a/b".
      try (SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(socket()))) {
        assertThat(Frame.read(channel).code()).isEqualTo(Code.DONE);
        channel.write(ByteBuffer.wrap(HexFormat.of().parseHex(frame)));
        assertThatThrownBy(() -> Frame.read(channel)).as(frame).isInstanceOf(EOFException.class);
      }
    }
    assertThatThrownBy(() -> remote.sign(ALICE, new byte[Frame.MAX_OCTETS]))
        .hasMessageContaining("at most 1 MiB");
    assertThat(remote.sign(ALICE, new byte[256 << 10])).hasSize(129);
  }

  @Test
  void itNeverMakesTwoSealsWithOneSerialNumberEvenAfterARestart() throws Exception {
    AuditSeal first = remote.seal("main", 1, 10, LINK);
    server.close();
    serve(token, ME);

    try (RemoteKeyHolder again = new RemoteKeyHolder(settings(), URI)) {
      assertThat(again.seal("main", 1, 10, "cd".repeat(32))).isEqualTo(first);
      assertThat(again.latest("main")).contains(first);
      assertThat(again.isGenuine("main", first)).isTrue();
      assertThat(again.isGenuine("other", first)).isFalse();
      assertThat(again.seal("main", 2, 11, LINK).serial()).isEqualTo(2);
    }
  }

  @Test
  void versionOneOfTheStateIsFrozen() throws Exception {
    Files.writeString(
        directory.resolve("seal-old"),
        "version=1\nserial=7\nnumber=9\nlink=ab\ntime=2026-01-01T00\\:00\\:00Z\ntag=cd\n");
    Files.writeString(
        directory.resolve("ceremony-1-x"),
        "version=1\nname=init\ntime=2026-01-01T00\\:00\\:00Z\nfact.user=zo\u00eb\n");
    Instant time = Instant.parse("2026-01-01T00:00:00Z");

    assertThat(remote.latest("old")).contains(new AuditSeal(7, 9, "ab", time, "cd"));
    assertThat(remote.ceremonies())
        .containsExactly(new Ceremony("1-x", time, "init", Map.of("user", "zo\u00eb")));
    Files.writeString(directory.resolve("seal-old"), "version=2\n");
    assertThatThrownBy(() -> remote.seal("old", 1, 1, LINK)).hasMessageContaining("later release");
  }

  private void serve(Token root, String user) throws Exception {
    HolderSettings holder =
        new HolderSettings(List.of(KMS), Map.of(), Optional.of(new HolderState(directory)));
    local = new TokenKeyHolder(root, holder, Clock.systemUTC());
    server =
        KeyHolderServer.start(
            local, socket(), List.of(user), uri -> uri.endsWith("@radio.example"));
  }

  private RemoteSettings settings() {
    return new RemoteSettings(socket(), Optional.of(ME), Duration.ofMinutes(1));
  }

  private Path socket() {
    return directory.resolve("socket");
  }
}
