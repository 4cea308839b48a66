package io.s4sigma.core.kms.pkcs11;

import io.s4sigma.kafka.S4KmsException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyStore;
import java.security.Provider;
import java.security.ProviderException;
import java.security.SecureRandom;
import javax.crypto.BadPaddingException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;

/**
 * AES-GCM under a key on a token that is logged in to. What it wraps is the nonce, the ciphertext
 * and the tag.
 */
final class TokenKey {
  private static final int NONCE_BYTES = 12;
  private static final int TAG_BYTES = 16;
  static final int OVERHEAD = NONCE_BYTES + TAG_BYTES;

  private static final SecureRandom RANDOM = new SecureRandom();

  /** The tag seems wrong, but the HSM's code for that could also mean a broken session. */
  static final class UnsureTagException extends GeneralSecurityException {
    private static final long serialVersionUID = 1L;
  }

  private final Provider token;
  private final Key key;

  TokenKey(Provider token, String label)
      throws GeneralSecurityException, IOException, S4KmsException {
    KeyStore keys = KeyStore.getInstance("PKCS11", token);
    keys.load(null, null);
    Key found = keys.getKey(label, null);
    if (found == null) {
      throw S4KmsException.refused("The token has no key of that label. Check it and the slot.");
    }
    this.token = token;
    this.key = found;
  }

  /** An HSM may put a nonce of its own in the place of ours, and nothing would open the result. */
  byte[] wrap(byte[] dataKey, byte[] associatedData)
      throws GeneralSecurityException, S4KmsException {
    byte[] wrapped = encrypt(dataKey, associatedData);
    try {
      decrypt(wrapped, associatedData);
    } catch (GeneralSecurityException | ProviderException e) {
      if (Pkcs11Errors.isWrongTag(e) || e instanceof BadPaddingException) {
        throw Pkcs11Errors.doesNotOpenItsOwn();
      }
      // Whoever exports a keyring to a team may have no right to try.
      if (!Pkcs11Errors.isWrongKey(e)) {
        throw e;
      }
    }
    return wrapped;
  }

  byte[] unwrap(byte[] wrapped, byte[] associatedData) throws GeneralSecurityException {
    try {
      return decrypt(wrapped, associatedData);
    } catch (BadPaddingException e) {
      if (Pkcs11Errors.isGeneralError(e) && !failsAtAnything()) {
        throw new UnsureTagException();
      }
      throw e;
    }
  }

  /** False too if that cannot be learnt, as under a key that may not encrypt. */
  private boolean failsAtAnything() {
    byte[] nothing = new byte[TAG_BYTES];
    try {
      decrypt(encrypt(nothing, nothing), nothing);
      return false;
    } catch (GeneralSecurityException | ProviderException e) {
      return Pkcs11Errors.isGeneralError(e);
    }
  }

  private byte[] encrypt(byte[] plain, byte[] associatedData) throws GeneralSecurityException {
    byte[] nonce = new byte[NONCE_BYTES];
    RANDOM.nextBytes(nonce);
    byte[] sealed = gcm(Cipher.ENCRYPT_MODE, nonce, associatedData).doFinal(plain);
    return ByteBuffer.allocate(nonce.length + sealed.length).put(nonce).put(sealed).array();
  }

  private byte[] decrypt(byte[] wrapped, byte[] associatedData) throws GeneralSecurityException {
    return gcm(Cipher.DECRYPT_MODE, wrapped, associatedData)
        .doFinal(wrapped, NONCE_BYTES, wrapped.length - NONCE_BYTES);
  }

  private Cipher gcm(int mode, byte[] nonceFirst, byte[] associatedData)
      throws GeneralSecurityException {
    Cipher aes = Cipher.getInstance("AES/GCM/NoPadding", token);
    aes.init(mode, key, new GCMParameterSpec(TAG_BYTES * 8, nonceFirst, 0, NONCE_BYTES));
    aes.updateAAD(associatedData);
    return aes;
  }
}
