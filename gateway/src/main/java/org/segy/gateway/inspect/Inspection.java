package org.segy.gateway.inspect;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.segy.gateway.policy.Refusal;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.kms.text.Text;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.keys.Uid;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.mikey.IMessage;
import org.segy.mikeysakke.mikey.KeySet;
import org.segy.mikeysakke.mikey.MikeyError;
import org.segy.mikeysakke.mikey.OpenedMessage;
import org.segy.mikeysakke.mikey.Party;
import org.segy.mikeysakke.mikey.Quirk;
import org.segy.mikeysakke.mikey.Quirks;
import org.segy.mikeysakke.sakke.LeadingZeros;

/** Checks one message as far as the certificates and keys at hand allow, trying every quirk. */
final class Inspection {
  private static final Quirks LENIENT =
      Quirks.builder()
          .periodSkew(2)
          .acceptShortSignedRange(true)
          .acceptClearKeyParameters(true)
          .acceptStrippedZeros(true)
          .acceptPrfZero(true)
          .build();

  private final IMessage message;
  private final List<KmsCertificate> certificates;
  private final List<KeySet> keySets;
  private final Report report = new Report();

  private Inspection(IMessage message, List<KmsCertificate> certificates, List<KeySet> keySets) {
    this.message = message;
    this.certificates = certificates;
    this.keySets = keySets;
  }

  static Report of(
      byte[] octets, List<KmsCertificate> certificates, List<KeySet> keySets, boolean showKey) {
    try {
      return new Inspection(IMessage.parse(octets), certificates, keySets).run(showKey);
    } catch (MikeySakkeException fault) {
      Report report = new Report();
      report.problem(fault);
      explainMikeyError(octets).ifPresent(report::note);
      return report;
    }
  }

  private static Optional<String> explainMikeyError(byte[] octets) {
    try {
      List<MikeyError.Reason> reasons = MikeyError.parse(octets).reasons();
      return Optional.of(
          "it reads as a MIKEY error: " + reasons.stream().map(Description::label).toList());
    } catch (MikeySakkeException notAnError) {
      return Optional.empty();
    }
  }

  private Report run(boolean showKey) {
    Optional<KmsUser> initiator = identify(message.initiator(), message.initiatorKms());
    Optional<KmsUser> responder = identify(message.responder(), message.responderKms());
    Description.envelope(report, message);
    Description.party(report, "Initiator", message.initiator(), message.initiatorKms(), initiator);
    Description.party(report, "Responder", message.responder(), message.responderKms(), responder);
    try {
      needed(message.checkMediaProfile(LENIENT));
    } catch (MikeySakkeException fault) {
      report.problem(fault);
    }
    if (message.hasShortSakkeData()) {
      needed(Set.of(Quirk.STRIPPED_ZEROS));
    }
    boolean forged = !checkSignature(initiator);
    if (keySets.isEmpty()) {
      report.line("Key", "not opened: give the responder's keys with --keys");
    } else if (forged) {
      report.line("Key", "not opened, because the signature is bad");
    } else {
      open(message.responder().clearUri().or(() -> responder.map(KmsUser::uri)), showKey);
    }
    return report;
  }

  /** Looks for a hidden party among the key sets' users, in their own and the nearby periods. */
  private Optional<KmsUser> identify(Party party, String kmsUri) {
    if (party instanceof Party.Named) {
      return Optional.empty();
    }
    List<KmsUser> users = new ArrayList<>();
    for (KeySet keys : keySets) {
      KmsUser user = keys.user();
      users.add(user);
      users.addAll(nearby(user.uri(), user.kms()));
    }
    return users.stream().filter(u -> u.kms().uri().equals(kmsUri) && party.standsFor(u)).findAny();
  }

  private List<KmsUser> nearby(String uri, KmsDomain kms) {
    return kms.period().numbersAround(message.time(), LENIENT.periodSkew()).stream()
        .map(number -> new KmsUser(uri, kms, number))
        .toList();
  }

  /** Returns false only if the signature could be checked, and is bad. */
  private boolean checkSignature(Optional<KmsUser> hiddenInitiator) {
    if (certificates.isEmpty()) {
      report.line(
          "Signature", "not checked: give the certificate of the initiator's KMS with --cert");
      return true;
    }
    List<KmsCertificate> candidates = certificatesOf(message.initiatorKms());
    boolean valid = candidates.stream().anyMatch(kms -> verifiesUnder(kms, hiddenInitiator));
    report.field("signature_valid", valid);
    if (candidates.isEmpty()) {
      report.line("Signature", "not verified");
      report.problem(
          Refusal.UNTRUSTED_KMS,
          "no certificate was given for the initiator's KMS, "
              + Text.quote(message.initiatorKms()));
      return true;
    }
    report.line("Signature", valid ? "valid" : "INVALID");
    if (!valid) {
      report.problem(
          Refusal.BAD_SIGNATURE,
          "the signature fails under every known quirk: the message was changed, or its signer's"
              + " keys are not from the KMS of this certificate");
    }
    return valid;
  }

  /** Those in force at the message's time come first. */
  private List<KmsCertificate> certificatesOf(String kmsUri) {
    return certificates.stream()
        .filter(certificate -> certificate.domain().uri().equals(kmsUri))
        .sorted(Comparator.comparing(certificate -> !certificate.validAt(message.time())))
        .toList();
  }

  private boolean verifiesUnder(KmsCertificate certificate, Optional<KmsUser> hiddenInitiator) {
    boolean valid;
    if (message.initiator() instanceof Party.Hidden hidden) {
      valid = signedBy(hidden.uid(), certificate.domain());
      hiddenInitiator.filter(user -> valid).ifPresent(this::checkPeriod);
    } else {
      Optional<KmsUser> signer =
          nearby(message.initiator().clearUri().orElseThrow(), certificate.domain()).stream()
              .filter(user -> signedBy(user.uid(), user.kms()))
              .findFirst();
      valid = signer.isPresent();
      signer.ifPresent(this::checkPeriod);
    }
    if (valid) {
      checkInForce(certificate);
      report.field("initiator_kms_fingerprint", certificate.fingerprint());
      if (certificate.isSecurityGateway()) {
        report.note("the initiator's KMS is a security gateway's");
      }
    }
    return valid;
  }

  private boolean signedBy(Uid signer, KmsDomain kms) {
    for (UidForm form : UidForm.values()) {
      if (signedBy(form.identity(signer), kms)) {
        checkForm(form, kms);
        return true;
      }
    }
    return false;
  }

  private boolean signedBy(byte[] identity, KmsDomain kms) {
    try {
      needed(message.verify(kms.authenticationKey(), identity, LENIENT));
      return true;
    } catch (MikeySakkeException fault) {
      if (fault.defect() != Defect.BAD_SIGNATURE) {
        report.problem(fault); // Such as a PVT that is off the curve.
      }
      return false;
    }
  }

  /** Opens as the responder or, failing that, through SAKKE-to-self as the initiator. */
  private void open(Optional<String> responderUri, boolean showKey) {
    List<KeySet> holders = keysOf(message.responder(), message.responderKms());
    byte[] data = message.sakkeData();
    boolean keyIdKnowable = responderUri.isPresent() || message.keyType() != KeyType.GMK;
    if (holders.isEmpty() && keyIdKnowable && message.sakkeToSelf().isPresent()) {
      holders = keysOf(message.initiator(), message.initiatorKms());
      data = message.sakkeToSelf().get();
    }
    if (holders.isEmpty()) {
      report.problem(
          Refusal.UNKNOWN_IDENTITY,
          "no key set is the responder's, under its KMS and in the message's key period");
      return;
    }
    // Only the ID of a GMK depends on the URI, and for a GMK it is known by now.
    try (Secret key = decapsulate(holders, data);
        OpenedMessage opened = message.open(key, responderUri.orElse(""), LENIENT)) {
      needed(opened.quirks());
      Description.content(report, opened, showKey);
    } catch (MikeySakkeException fault) {
      report.problem(fault);
    }
  }

  private List<KeySet> keysOf(Party party, String kmsUri) {
    return keySets.stream()
        .filter(keys -> keys.user().kms().uri().equals(kmsUri) && party.standsFor(keys.user()))
        .toList();
  }

  private Secret decapsulate(List<KeySet> holders, byte[] data) throws MikeySakkeException {
    List<String> tried = new ArrayList<>();
    for (KeySet keys : holders) {
      Optional<Secret> key = decapsulate(keys, data, LeadingZeros.KEPT);
      if (key.isEmpty()) {
        key = decapsulate(keys, data, LeadingZeros.MAY_BE_STRIPPED);
        key.ifPresent(found -> needed(Set.of(Quirk.STRIPPED_ZEROS)));
      }
      KmsDomain kms = keys.user().kms();
      if (key.isPresent()) {
        checkPeriod(keys.user());
        checkForm(keys.form(), kms);
        certificatesOf(kms.uri()).stream()
            .filter(certificate -> certificate.domain().equals(kms))
            .findFirst()
            .ifPresent(this::checkInForce);
        return key.get();
      }
      tried.add(keys.user().toString());
    }
    long period = holders.get(0).user().kms().period().numberAt(message.time());
    throw new MikeySakkeException(
        Defect.BAD_ENCAPSULATION,
        "the SAKKE data was not made for "
            + String.join(" or ", tried)
            + "; the timestamp is in key period "
            + period);
  }

  private static Optional<Secret> decapsulate(KeySet keys, byte[] data, LeadingZeros zeros)
      throws MikeySakkeException {
    try {
      return Optional.of(keys.receiverKey().decapsulate(data, zeros));
    } catch (MikeySakkeException fault) {
      if (zeros == LeadingZeros.KEPT || fault.defect() == Defect.BAD_ENCAPSULATION) {
        return Optional.empty();
      }
      throw fault;
    }
  }

  private void checkPeriod(KmsUser user) {
    long expected = user.kms().period().numberAt(message.time());
    if (user.periodNumber() != expected) {
      report.needs(Quirk.PERIOD_SKEW);
      report.note("it uses the keys of " + user + ", but its timestamp is in period " + expected);
    }
  }

  private void checkForm(UidForm form, KmsDomain kms) {
    if (form != UidForm.RAW) {
      report.needs(Quirk.UID_FORM);
      report.note("the UID form of " + kms.uri() + " is " + Description.label(form));
    }
  }

  private void checkInForce(KmsCertificate certificate) {
    String subject = "the certificate of " + Text.quote(certificate.domain().uri());
    if (certificate.revoked()) {
      report.problem(Refusal.CERTIFICATE_REVOKED, subject + " is revoked");
    } else if (!certificate.validAt(message.time())) {
      report.problem(Refusal.CERTIFICATE_EXPIRED, subject + " is not valid at " + message.time());
    }
  }

  /** Some quirks are a matter of policy or of age. These break an RFC, or the media profile. */
  private void needed(Set<Quirk> quirks) {
    quirks.forEach(report::needs);
    if (quirks.contains(Quirk.SHORT_SIGNED_RANGE)) {
      report.problem(Refusal.BAD_SIGNATURE, "the signature covers less than RFC 3830 requires");
    }
    if (quirks.contains(Quirk.STRIPPED_ZEROS)) {
      report.problem(Refusal.UNSUPPORTED, "the SAKKE data breaks the fixed lengths of RFC 6508");
    }
    if (quirks.contains(Quirk.PRF_ZERO)) {
      report.problem(Refusal.UNSUPPORTED, "the header names the SHA-1 PRF; TS 33.180 uses SHA-256");
    }
  }
}
