package io.s4sigma.kms.vault.tls;

import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.ProviderException;
import java.security.PublicKey;
import java.security.Signature;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads the private key that belongs to a public one. */
final class PrivateKeys {
  private static final int OCTET_STRING = 0x04;
  private static final int SEQUENCE = 0x30;
  private static final byte[] VERSION_0 = {2, 1, 0};

  private PrivateKeys() {}

  /** Null if the bytes are another key, or none. */
  static @Nullable PrivateKey matching(PublicKey known, PemFile.KeyBytes bytes) {
    try {
      PrivateKey key =
          KeyFactory.getInstance(known.getAlgorithm())
              .generatePrivate(
                  new PKCS8EncodedKeySpec(bytes.pkcs8 ? bytes.der : pkcs8(known, bytes.der)));
      return arePair(known, key) ? key : null;
    } catch (GeneralSecurityException | ProviderException e) {
      return null;
    }
  }

  private static boolean arePair(PublicKey known, PrivateKey key) throws GeneralSecurityException {
    Signature signature =
        Signature.getInstance(
            switch (known.getAlgorithm()) {
              case "RSA" -> "SHA256withRSA";
              case "EC" -> "SHA256withECDSA";
              default -> known.getAlgorithm();
            });
    signature.initSign(key);
    signature.update(known.getEncoded());
    byte[] signed = signature.sign();
    signature.initVerify(known);
    signature.update(known.getEncoded());
    return signature.verify(signed);
  }

  /**
   * Java reads only PKCS#8, which is a version, the algorithm, and the key in PKCS#1 or SEC1 (RFC
   * 5208, section 5). The public key's encoding starts with the same algorithm.
   */
  private static byte[] pkcs8(PublicKey known, byte[] bare) {
    byte[] encoded = known.getEncoded();
    int start = 2 + (encoded[1] < 0 ? encoded[1] & 0x7f : 0);
    // An algorithm and a curve's name take less than 128 bytes, so their length takes one.
    byte[] algorithm = Arrays.copyOfRange(encoded, start, start + 2 + (encoded[start + 1] & 0x7f));
    return der(SEQUENCE, VERSION_0, algorithm, der(OCTET_STRING, bare));
  }

  private static byte[] der(int tag, byte[]... parts) {
    int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
    int lengthBytes = length < 0x80 ? 0 : (BigInteger.valueOf(length).bitLength() + 7) / 8;
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(tag);
    out.write(lengthBytes == 0 ? length : 0x80 | lengthBytes);
    for (int i = lengthBytes - 1; i >= 0; i--) {
      out.write(length >>> (8 * i));
    }
    Arrays.stream(parts).forEach(out::writeBytes);
    return out.toByteArray();
  }
}
