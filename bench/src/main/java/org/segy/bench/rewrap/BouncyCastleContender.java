package org.segy.bench.rewrap;

import java.math.BigInteger;
import org.bouncycastle.asn1.x9.X9ECParameters;
import org.bouncycastle.crypto.CryptoException;
import org.bouncycastle.crypto.SecretWithEncapsulation;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.crypto.kems.SAKKEKEMExtractor;
import org.bouncycastle.crypto.kems.SAKKEKEMSGenerator;
import org.bouncycastle.crypto.params.ECCSIPrivateKeyParameters;
import org.bouncycastle.crypto.params.ECCSIPublicKeyParameters;
import org.bouncycastle.crypto.params.ParametersWithRandom;
import org.bouncycastle.crypto.params.SAKKEPrivateKeyParameters;
import org.bouncycastle.crypto.params.SAKKEPublicKeyParameters;
import org.bouncycastle.crypto.signers.ECCSISigner;
import org.bouncycastle.math.ec.ECPoint;

/**
 * Bouncy Castle, for scale only. Its SAKKE cannot reliably open what others make and picks the key
 * itself, so it opens its own messages and wraps a new key.
 */
final class BouncyCastleContender implements Contender {
  private static final X9ECParameters P256 = CustomNamedCurves.getByName("secp256r1");

  private final SAKKEPrivateKeyParameters opener = new SAKKEPrivateKeyParameters(Agency.RANDOM);
  private final SAKKEKEMExtractor extractor = new SAKKEKEMExtractor(opener);
  private final SAKKEKEMSGenerator generator = new SAKKEKEMSGenerator(Agency.RANDOM);
  private final ECCSISigner eccsi;
  private final ECCSIPublicKeyParameters pvt;
  private final ECCSIPrivateKeyParameters ssk;

  BouncyCastleContender(Agency agency) {
    ECPoint kpak = P256.getCurve().decodePoint(agency.authenticationKey.encoded());
    eccsi = new ECCSISigner(kpak, P256, new SHA256Digest(), agency.signer);
    pvt = new ECCSIPublicKeyParameters(P256.getCurve().decodePoint(agency.signingKey.pvt()));
    BigInteger secret = agency.signingKey.ssk().expose(octets -> new BigInteger(1, octets));
    ssk = new ECCSIPrivateKeyParameters(secret, pvt);
  }

  @Override
  public Wrapped prepare() {
    SecretWithEncapsulation made = generator.generateEncapsulated(opener.getPublicParams());
    return new Wrapped(made.getEncapsulation(), made.getSecret());
  }

  @Override
  public void verify(byte[] message, byte[] signature) throws CryptoException {
    eccsi.init(false, pvt);
    eccsi.update(message, 0, message.length);
    if (!eccsi.verifySignature(signature)) {
      throw new CryptoException("Bouncy Castle refused a good signature");
    }
  }

  @Override
  public byte[] decapsulate(byte[] data) {
    return extractor.extractSecret(data);
  }

  @Override
  public byte[] encapsulate(byte[] recipient, byte[] key) {
    ECPoint z = opener.getPublicParams().getZ();
    return generator
        .generateEncapsulated(new SAKKEPublicKeyParameters(new BigInteger(1, recipient), z))
        .getEncapsulation();
  }

  @Override
  public byte[] sign(byte[] message) throws CryptoException {
    eccsi.init(true, new ParametersWithRandom(ssk, Agency.RANDOM));
    eccsi.update(message, 0, message.length);
    return eccsi.generateSignature();
  }
}
