package io.s4sigma.cipher.internal.inner;

import com.google.crypto.tink.AccessesPartialKey;
import com.google.crypto.tink.Aead;
import com.google.crypto.tink.InsecureSecretKeyAccess;
import com.google.crypto.tink.aead.XAesGcmKey;
import com.google.crypto.tink.aead.XAesGcmParameters;
import com.google.crypto.tink.aead.internal.XAesGcm;
import com.google.crypto.tink.util.SecretBytes;
import java.security.GeneralSecurityException;

/** Another implementation of the inner layer's cipher. */
public final class Tink {
  private Tink() {}

  /** XAES-256-GCM. Its ciphertexts are the nonce, the encrypted bytes and the tag. */
  @AccessesPartialKey
  public static Aead xaes(byte[] key) throws GeneralSecurityException {
    return XAesGcm.create(
        XAesGcmKey.create(
            XAesGcmParameters.create(XAesGcmParameters.Variant.NO_PREFIX, 12),
            SecretBytes.copyFrom(key, InsecureSecretKeyAccess.get()),
            null));
  }
}
