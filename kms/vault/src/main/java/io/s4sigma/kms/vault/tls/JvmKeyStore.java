package io.s4sigma.kms.vault.tls;

import io.s4sigma.kafka.S4KmsException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;

/** The client certificate of the JVM's default context, which no other context inherits. */
final class JvmKeyStore {
  private static final String PROPERTY = "javax.net.ssl.keyStore";

  private JvmKeyStore() {}

  static KeyManager[] keyManagers() throws S4KmsException {
    String file = System.getProperty(PROPERTY, "");
    if (file.isEmpty()) {
      return new KeyManager[0];
    }
    String type = System.getProperty(PROPERTY + "Type", KeyStore.getDefaultType());
    String provider = System.getProperty(PROPERTY + "Provider", "");
    String given = System.getProperty(PROPERTY + "Password", "");
    char[] password = given.isEmpty() ? null : given.toCharArray();
    // NONE stands for a store that is no file, such as a smart card.
    try (InputStream in = file.equals("NONE") ? null : new FileInputStream(file)) {
      KeyStore store =
          provider.isEmpty() ? KeyStore.getInstance(type) : KeyStore.getInstance(type, provider);
      store.load(in, password);
      KeyManagerFactory keys =
          KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      keys.init(store, type.equals("PKCS11") ? null : password);
      return keys.getKeyManagers();
    } catch (IOException | GeneralSecurityException e) {
      throw S4KmsException.unavailable(
          "The JVM's key store cannot be read. Check the system property "
              + PROPERTY
              + ", and those for its type and password.");
    }
  }
}
