package org.segy.gateway.sip;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.List;
import org.jspecify.annotations.NullMarked;
import org.segy.fuzz.Target;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Headers;

/** The header in which a dispatcher names a request's sender. */
@NullMarked
public final class OriginTarget implements Target<Origin> {
  private static final String CERTIFICATE =
      """
      -----BEGIN CERTIFICATE-----
      MIIBgjCCASegAwIBAgIUDJ8JGRsMDnIV56cRscUjKeRQJZkwCgYIKoZIzj0EAwIw
      FTETMBEGA1UEAwwKbWMuZXhhbXBsZTAgFw0yNjEyMjEwMzQxNTNaGA8yMTI2MTEy
      NzAzNDE1M1owFTETMBEGA1UEAwwKbWMuZXhhbXBsZTBZMBMGByqGSM49AgEGCCqG
      SM49AwEHA0IABGDvpPOGl9JerXU9kyfaBN5yuok0ZEmZrI/VWfVxqrUNlInpENxP
      arNYafWb3hB+mP3ukIPHSFDu1S0NNh5LqFijUzBRMB0GA1UdDgQWBBQpukHDjHFk
      LBzojVYlwQv8T7/vjDAfBgNVHSMEGDAWgBQpukHDjHFkLBzojVYlwQv8T7/vjDAP
      BgNVHRMBAf8EBTADAQH/MAoGCCqGSM49BAMCA0kAMEYCIQDuA0YJ6lOTunBz/0Ql
      v6zfiPEYtbrGd1bHuLGEimZUGQIhALIX+GWP1REAwQqFDgoSLE0tvPZmMQzG4Duv
      BR9l5f8T
      -----END CERTIFICATE-----
      """;

  @Override
  public List<byte[]> seeds() {
    String certificate = URLEncoder.encode(CERTIFICATE, UTF_8);
    return Target.texts(
        "<sip:192.0.2.1:5060;transport=udp>",
        "<sip:[2001:db8::1]:5061;transport=tls>;certificate=\"" + certificate + "\"");
  }

  @Override
  public Origin parse(byte[] input) throws RefusedException {
    return Origin.of(Headers.parse(Origin.HEADER + ": " + new String(input, UTF_8)));
  }

  @Override
  public void check(Origin origin) {
    Target.require(
        origin.certificate().isPresent() == (origin.source().transport() == Transport.TLS),
        "a sender over TLS, and no other, has a certificate");
  }
}
