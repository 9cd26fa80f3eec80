package org.segy.gateway.sip;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayInputStream;
import java.net.URLDecoder;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Headers;

/**
 * Who sent a request, as the dispatcher saw it. The gateway then judges these facts as it would on
 * a connection of its own, so the dispatcher needs no list of peers.
 *
 * @param certificate the client's, over TLS
 */
record Origin(SipAddress source, Optional<X509Certificate> certificate) {
  /** {@code <sip:192.0.2.1:5061;transport=tls>;certificate="URL-ENCODED PEM"} */
  static final String HEADER = "Segy-Origin";

  private static final Pattern FORM = Pattern.compile("<([^<>]+)>(?:;certificate=\"([^\"]*)\")?");

  /** There must be exactly one, so that a peer's own cannot pass for the dispatcher's. */
  static Origin of(Headers headers) throws RefusedException {
    List<Headers.Field> fields = headers.only(HEADER).fields();
    Matcher form = FORM.matcher(fields.size() == 1 ? fields.get(0).value() : "");
    if (!form.matches()) {
      throw unknown("it needs one well-formed " + HEADER);
    }
    try {
      SipAddress source = SipAddress.parse(form.group(1));
      if (source.transport() != Transport.TLS) {
        return new Origin(source, Optional.empty());
      }
      String pem = URLDecoder.decode(Objects.requireNonNullElse(form.group(2), ""), US_ASCII);
      var certificate =
          CertificateFactory.getInstance("X.509")
              .generateCertificate(new ByteArrayInputStream(pem.getBytes(US_ASCII)));
      return new Origin(source, Optional.of((X509Certificate) certificate));
    } catch (IllegalArgumentException | CertificateException e) {
      throw unknown("its " + HEADER + " has a bad address, or lacks the client's certificate");
    }
  }

  private static RefusedException unknown(String detail) {
    return new RefusedException(Refusal.UNKNOWN_PEER, detail);
  }
}
