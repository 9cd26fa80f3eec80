package org.segy.mikeysakke.mikey;

import java.time.Instant;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.UUID;
import org.bouncycastle.util.Pack;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;

/**
 * An Element for Authenticating Requests (TS 33.180 Annex J): who asks what of whom. It travels
 * inside an {@link AuthenticatedPayload}. The standard assigns neither its type, its roles nor its
 * IEIs, so it is read by position.
 */
public record Ear(
    int type, Instant time, UUID id, Entity source, Entity target, Optional<Request> request) {
  private static final String SUBJECT = "the EAR";
  private static final int TIME_OCTETS = 5;
  private static final int REQUEST_ID_OCTETS = 2;

  public record Entity(int role, String uri) {}

  /**
   * What is asked.
   *
   * @param expiry when whatever the request started must end
   */
  public record Request(int type, OptionalInt id, Optional<Instant> expiry) {
    public static final Request INTERWORKING =
        new Request(2, OptionalInt.empty(), Optional.empty());
  }

  /** The IEIs to write. */
  public record Numbers(int request, int requestId, int requestExpiry) {}

  public static Ear parse(byte[] octets) throws MikeySakkeException {
    OctetReader in = new OctetReader(octets, SUBJECT);
    Ear ear =
        new Ear(
            in.u8("its type"),
            time(in),
            new UUID(in.number(Long.BYTES, "its ID"), in.number(Long.BYTES, "its ID")),
            entity(in, "the source"),
            entity(in, "the target"),
            in.remaining() == 0
                ? Optional.empty()
                : Optional.of(request(in.element("the request"))));
    in.requireEnd("the request");
    return ear;
  }

  private static Instant time(OctetReader in) throws MikeySakkeException {
    return Instant.ofEpochSecond(in.number(TIME_OCTETS, "a time"));
  }

  private static Entity entity(OctetReader in, String field) throws MikeySakkeException {
    return new Entity(
        in.u8(field),
        OctetReader.uri(in.counted16(field))
            .orElseThrow(
                () ->
                    new MikeySakkeException(Defect.MALFORMED, field + " of the EAR is not text")));
  }

  /** The two optional elements differ in length, which is enough to tell them apart. */
  private static Request request(byte[] octets) throws MikeySakkeException {
    OctetReader in = new OctetReader(octets, "the EAR's request");
    int type = in.u8("its type");
    OptionalInt id = OptionalInt.empty();
    if (in.remaining() != 0 && in.remaining() != 1 + TIME_OCTETS) {
      in.u8("its ID");
      id = OptionalInt.of((int) in.number(REQUEST_ID_OCTETS, "its ID"));
    }
    Optional<Instant> expiry = Optional.empty();
    if (in.remaining() != 0) {
      in.u8("its expiry");
      expiry = Optional.of(time(in));
    }
    in.requireEnd("its expiry");
    return new Request(type, id, expiry);
  }

  public byte[] encode(Numbers numbers) throws MikeySakkeException {
    OctetWriter out = new OctetWriter().u8(type).number(TIME_OCTETS, time.getEpochSecond());
    out.octets(
        Pack.longToBigEndian(
            new long[] {id.getMostSignificantBits(), id.getLeastSignificantBits()}));
    out.u8(source.role).countedUri(source.uri).u8(target.role).countedUri(target.uri);
    if (request.isPresent()) {
      Request asked = request.get();
      OctetWriter value = new OctetWriter().u8(asked.type);
      asked.id.ifPresent(number -> value.u8(numbers.requestId).number(REQUEST_ID_OCTETS, number));
      asked.expiry.ifPresent(
          end -> value.u8(numbers.requestExpiry).number(TIME_OCTETS, end.getEpochSecond()));
      out.u8(numbers.request).counted16(value.toOctets(), "the request");
    }
    return out.toOctets();
  }
}
