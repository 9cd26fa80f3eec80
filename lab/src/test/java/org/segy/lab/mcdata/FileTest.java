package org.segy.lab.mcdata;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.mcdata.DataWorld.OPS;
import static org.segy.lab.mcdata.DataWorld.assertRefused;
import static org.segy.lab.mcdata.DataWorld.deliver;
import static org.segy.lab.mcdata.DataWorld.eventually;
import static org.segy.lab.mcdata.DataWorld.keyed;
import static org.segy.lab.mcdata.DataWorld.newPck;
import static org.segy.lab.mcdata.DataWorld.newUser;
import static org.segy.lab.mcdata.DataWorld.saying;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.segy.lab.TlsIdentity;
import org.segy.lab.calls.Site;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.testing.Programs;

@ExtendWith(DataWorld.Shared.class)
class FileTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final String MARK = "a floor plan, in clear";

  private final DataWorld world;
  private final Site police;
  private final String al;
  private final TransportedKey pck = newPck();
  private final byte[] content = content(150_000);

  FileTest(DataWorld world) {
    this.world = world;
    this.police = world.police;
    this.al = newUser(police);
  }

  private static byte[] content(int size) {
    byte[] octets = new byte[size];
    new Random(size).nextBytes(octets);
    byte[] mark = MARK.getBytes(UTF_8);
    System.arraycopy(mark, 0, octets, 0, Math.min(size, mark.length));
    return octets;
  }

  private static byte[] sealed(TransportedKey key, byte[] octets) {
    return HEX.parseHex(String.join("", Wire.sealFile(key, octets)));
  }

  private static String metadata(byte[] file) throws NoSuchAlgorithmException {
    HexFormat colons = HexFormat.ofDelimiter(":").withUpperCase();
    return "file-selector:name:\"plan size:1.png\" type:image/png size:%d hash:sha-1:%s hash:sha-256:%s"
        .formatted(
            file.length,
            colons.formatHex(MessageDigest.getInstance("SHA-1").digest(file)),
            colons.formatHex(MessageDigest.getInstance("SHA-256").digest(file)));
  }

  private static String offer(String url, String metadata) {
    return Wire.signalling(Wire.FD)
        + "91"
        + Wire.element("78", "04" + Wire.hex(url))
        + Wire.element("79", Wire.hex(metadata));
  }

  /** From a police user, who has stored the file as it is given. */
  private Draft.Sent fromPolice(String recipient, byte[] stored) throws Exception {
    return fromPolice(recipient, world.policeFiles.put(stored), metadata(stored));
  }

  private Draft.Sent fromPolice(String recipient, String url, String metadata) throws Exception {
    return keyed(police, al, recipient, pck).signalling(offer(url, metadata)).send();
  }

  private Draft.Sent fromIwf(String url, String metadata) throws IOException {
    return Draft.between(world.iwf, newUser(world.iwf), al).signalling(offer(url, metadata)).send();
  }

  private static String url(Delivery offer) throws IOException {
    String signalling = offer.signalling();
    int at = signalling.indexOf("9178", 76) + 4;
    return Wire.text(
        signalling.substring(
            at + 6, at + 4 + 2 * Integer.parseInt(signalling.substring(at, at + 4), 16)));
  }

  private HttpResponse<byte[]> get(Site site, String url) throws Exception {
    return world.https(site, HttpRequest.newBuilder(URI.create(url)));
  }

  /** Fetches the file, which must be the one that the offer describes. */
  private byte[] download(Delivery offer) throws Exception {
    HttpResponse<byte[]> response = get(offer.site(), url(offer));
    assertThat(response.statusCode()).isEqualTo(200);
    assertThat(offer.signalling())
        .endsWith(Wire.element("79", Wire.hex(metadata(response.body()))));
    return response.body();
  }

  private Path curl(Site site, String url, Path folder) throws IOException {
    TlsIdentity client = site.agency().tls();
    Path pem =
        Files.writeString(folder.resolve("client.pem"), client.pem() + client.privateKeyPem());
    Path saved = folder.resolve("saved");
    String trusted = world.gateway.tlsCertificate().toString();
    Programs.run(
            "curl",
            "-fsS",
            "--noproxy",
            "*",
            "--cacert",
            trusted,
            "--cert",
            pem.toString(),
            "-o",
            saved.toString(),
            url)
        .outIfSucceeded();
    return saved;
  }

  private List<Path> spool() throws IOException {
    Path folder = world.gateway.directory().resolve("segy.db-files");
    if (!Files.exists(folder)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(folder)) {
      return files.toList();
    }
  }

  @Test
  void betweenSeparateKeysAFileIsProtectedAgainBothWays() throws Exception {
    String bo = newUser(world.medic);
    Delivery got = deliver(fromPolice(bo, sealed(pck, content)), world.medic);

    assertThat(got.info("request-type")).isEqualTo("one-to-one-fd");
    assertThat(got.message().head()).contains("*;+g.3gpp.mcdata.fd;require;explicit");
    assertThat(got.pck().key().sameAs(pck.key())).isFalse();
    assertThat(Wire.openFile(got.pck(), download(got), false)).isEqualTo(content);
    assertThat(world.policeFiles.requests).last().asString().endsWith(" Bearer t0ken");

    Draft report =
        Draft.between(world.medic, bo, al)
            .signalling(Wire.notification(Wire.FD_NOTIFICATION, 3, got.signalling()));
    assertThat(deliver(report.send(), police).signalling())
        .startsWith("0603")
        .contains(Wire.ids(got.signalling()));

    byte[] stored = sealed(got.pck(), content);
    Delivery back =
        deliver(
            Draft.between(world.medic, bo, al)
                .signalling(offer(world.openFiles.put(stored), metadata(stored)))
                .send(),
            police);
    assertThat(Wire.openFile(back.pck(), download(back), false)).isEqualTo(content);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 59_992, 65_536, 119_993})
  void aLegacyPeerSendsAndGetsFilesInClear(int size) throws Exception {
    byte[] file = content(size);
    assertThat(download(deliver(fromPolice(newUser(world.iwf), sealed(pck, file)), world.iwf)))
        .isEqualTo(file);

    Delivery got = deliver(fromIwf(world.openFiles.put(file), metadata(file)), police);
    assertThat(Wire.openFile(got.pck(), download(got), false)).isEqualTo(file);
  }

  @Test
  void aPlainPeerIsSentALinkThatOnlyItCanFollow(@TempDir Path folder) throws Exception {
    Delivery got = deliver(fromPolice(newUser(world.pbx), sealed(pck, content)), world.pbx);
    List<String> lines = got.text().lines().toList();
    assertThat(lines.get(0)).isEqualTo("plan size:1.png");

    assertThat(curl(world.pbx, lines.get(1), folder)).hasBinaryContent(content);
    HttpResponse<byte[]> head =
        world.https(
            world.pbx,
            HttpRequest.newBuilder(URI.create(lines.get(1)))
                .method("HEAD", HttpRequest.BodyPublishers.noBody()));
    assertThat(head.headers().firstValue("Content-Length")).hasValue("150000");
    assertThat(get(police, lines.get(1)).statusCode()).isEqualTo(404);
    assertThat(get(world.pbx, lines.get(1) + "0").statusCode()).isEqualTo(404);
    assertThat(world.audited(lines.get(1).replaceAll(".*/", ""))).hasSize(5);
    for (Path file : spool()) {
      assertThat(Files.exists(file) ? Files.readString(file, ISO_8859_1) : "").doesNotContain(MARK);
    }
  }

  @Test
  void aFileWhoseKeyCrossesIsLeftAloneUnlessThePeerCannotReachIt() throws Exception {
    byte[] stored = sealed(pck, content);
    String signalling = offer(world.policeFiles.put(stored), metadata(stored));
    int fetches = world.policeFiles.requests.size();

    Delivery direct =
        deliver(
            keyed(police, al, newUser(world.fire), pck).signalling(signalling).send(), world.fire);
    assertThat(direct.signalling()).isEqualTo(signalling);
    assertThat(direct.pck().sameAs(pck)).isTrue();
    assertThat(world.policeFiles.requests).hasSize(fetches);

    Delivery hosted =
        deliver(
            keyed(police, al, newUser(world.coast), pck).signalling(signalling).send(),
            world.coast);
    assertThat(Wire.openFile(pck, download(hosted), true)).isEqualTo(content);
  }

  @Test
  void aGroupsFileIsFetchedOnceForAllMembers() throws Exception {
    byte[] stored = sealed(world.gmk, content);
    String signalling = offer(world.policeFiles.put(stored), metadata(stored));
    int fetches = world.policeFiles.requests.size();
    Set<String> urls = new HashSet<>();
    for (String member : List.of("m1", "m2")) {
      Delivery got =
          deliver(
              Draft.between(police, al, world.medic.uri(member))
                  .naming("calling-group-id", OPS)
                  .signalling(signalling)
                  .send(),
              world.medic);
      assertThat(got.info("request-type")).isEqualTo("group-fd");
      assertThat(download(got)).as("this peer's group files are in clear").isEqualTo(content);
      urls.add(url(got));
    }
    assertThat(urls).hasSize(1);
    assertThat(world.policeFiles.requests).hasSize(fetches + 1);

    Draft up =
        Draft.between(world.iwf, world.iwf.uri("m1"), OPS)
            .signalling(offer(world.openFiles.put(content), metadata(content)));
    assertThat(Wire.openFile(world.gmk, download(deliver(up.send(), police)), false))
        .isEqualTo(content);
  }

  /** Every address here is one of the test's own two servers. */
  @Test
  void onlyConfiguredHostsAreAskedEvenAfterARedirect() throws Exception {
    Storage open = world.openFiles;
    String elsewhere = world.policeFiles.put(content);
    int others = world.policeFiles.requests.size();
    int own = open.requests.size();
    for (String url :
        List.of(
            elsewhere,
            open.url("/private/a"),
            open.url("/files/../private/a"),
            open.url("/files/%2e%2e/private/a"),
            open.url("/files/a").replace("//", "//user@"),
            "no url")) {
      assertRefused(fromIwf(url, ""), 403, "file-host-refused");
    }
    assertThat(open.requests).hasSize(own);

    assertRefused(fromIwf(open.redirect(elsewhere), ""), 403, "file-host-refused");
    assertRefused(fromIwf(open.redirect("/private/a"), ""), 403, "file-host-refused");
    assertThat(world.policeFiles.requests).hasSize(others);
    assertThat(open.requests).noneMatch(request -> request.contains("private"));

    Delivery got = deliver(fromIwf(open.redirect(open.put(content)), metadata(content)), police);
    assertThat(Wire.openFile(got.pck(), download(got), false)).isEqualTo(content);
  }

  @Test
  void aDamagedOrPartialFileIsNeverOffered() throws Exception {
    String bo = newUser(world.iwf);
    List<String> parts = Wire.sealFile(pck, content);
    Set<Path> before = Set.copyOf(spool());

    assertRefused(
        fromPolice(
            bo, HEX.parseHex(parts.get(0) + parts.get(1) + DataRefusalTest.flipLast(parts.get(2)))),
        606,
        "bad-payload");
    assertRefused(
        fromPolice(bo, HEX.parseHex(parts.get(0) + parts.get(1))), 606, "incomplete-series");
    assertRefused(
        fromPolice(bo, HEX.parseHex(parts.get(0) + parts.get(2) + parts.get(1))),
        606,
        "incomplete-series");
    assertRefused(
        fromPolice(bo, HEX.parseHex(parts.get(0) + parts.get(1).substring(0, 10_000))),
        606,
        "incomplete-series");
    assertRefused(fromPolice(bo, sealed(newPck(), content)), 606, "unknown-key");
    assertRefused(fromPolice(bo, new byte[100]), 606, "bad-payload");
    assertRefused(
        fromIwf(world.openFiles.put(content), metadata(content(150_001))), 606, "bad-payload");
    assertRefused(
        fromIwf(world.openFiles.put(new byte[150_000]), metadata(content)), 606, "bad-payload");
    assertRefused(
        fromIwf(world.openFiles.url("/files/none"), ""),
        403,
        "212 file referenced",
        "file-unavailable");
    String cutShort =
        world.openFiles.put(
            exchange -> {
              exchange.sendResponseHeaders(200, content.length);
              exchange.getResponseBody().write(content, 0, 1000);
              exchange.getResponseBody().flush();
              throw new IOException("the server drops the connection");
            });
    assertRefused(fromIwf(cutShort, ""), 403, "file-unavailable");

    assertThat(before).containsAll(spool());
  }

  @Test
  void sizeQuotaAndTimeAreBounded() throws Exception {
    String bo = newUser(world.pager);
    byte[] large = sealed(pck, content(5000));
    assertRefused(fromPolice(bo, large), 403, "file-too-large");
    assertRefused(fromPolice(bo, world.policeFiles.put(large), ""), 403, "file-too-large");
    assertRefused(fromIwf(world.openFiles.put(new byte[15_359_993]), ""), 403, "file-too-large");

    String url = url(deliver(fromPolice(bo, sealed(pck, content(4000))), world.pager));
    assertRefused(fromPolice(bo, sealed(pck, content(4000))), 503, "busy");
    eventually(
        () -> assertThat(spool()).noneMatch(file -> url.endsWith(file.getFileName().toString())));
    assertThat(get(world.pager, url).statusCode()).isEqualTo(404);
  }

  @Test
  void keysAndFilesOutliveACrashAndItsLeavingsAreRemoved() throws Exception {
    String bo = newUser(world.medic);
    Delivery before = deliver(fromPolice(bo, sealed(pck, content)), world.medic);

    world.service.kill();
    Path stray = Files.write(spool().get(0).resolveSibling("0".repeat(32)), content);
    String stored =
        Files.readString(world.gateway.directory().resolve("segy.db"), ISO_8859_1)
            + Files.readString(world.gateway.directory().resolve("segy.db-wal"), ISO_8859_1);
    String key = pck.key().expose(HEX::formatHex);
    assertThat(
            stored.contains(bo)
                && !stored.contains(key)
                && !stored.contains(new String(HEX.parseHex(key), ISO_8859_1)))
        .isTrue();
    world.serve();

    Delivery after =
        deliver(saying(Draft.between(police, al, bo), pck, "still here").send(), world.medic);
    assertThat(after.open(before.pck())).isEqualTo(Wire.textPayload("still here"));
    Delivery reply =
        deliver(saying(Draft.between(world.medic, bo, al), before.pck(), "so am I").send(), police);
    assertThat(reply.open(reply.pck())).isEqualTo(Wire.textPayload("so am I"));
    byte[] file = get(world.medic, world.url(URI.create(url(before)).getPath()).toString()).body();
    assertThat(Wire.openFile(before.pck(), file, false)).isEqualTo(content);
    eventually(() -> assertThat(stray).doesNotExist());
  }
}
