package io.s4sigma.kms.vault;

import io.s4sigma.core.keyring.KeyringText;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** The certificates in a PEM file, which are then the only ones trusted. */
final class CaFile {
  private static final int MAX_BYTES = 4 << 20;
  private static final Pattern PEM =
      Pattern.compile("-----BEGIN CERTIFICATE-----([^-]*)-----END CERTIFICATE-----");

  private final Path file;
  private final String source;
  private List<Certificate> certificates;
  private @Nullable SSLContext context;

  CaFile(Path file, String source) {
    this.file = file;
    this.source = source;
    certificates = read();
  }

  /** Returns the same object until the file has other certificates, as when the CA is replaced. */
  SSLContext context() throws GeneralSecurityException, IOException {
    List<Certificate> now = readOrKeep();
    if (context == null || !now.equals(certificates)) {
      context = trusting(now);
      certificates = now;
    }
    return context;
  }

  private List<Certificate> readOrKeep() {
    try {
      return read();
    } catch (ConfigException halfWritten) {
      return certificates;
    }
  }

  private List<Certificate> read() {
    List<Certificate> found = new ArrayList<>();
    try (InputStream in = Files.newInputStream(file)) {
      CertificateFactory factory = CertificateFactory.getInstance("X.509");
      for (Matcher pem = PEM.matcher(KeyringText.decode(in.readNBytes(MAX_BYTES))); pem.find(); ) {
        byte[] der = Base64.getMimeDecoder().decode(pem.group(1));
        found.add(factory.generateCertificate(new ByteArrayInputStream(der)));
      }
    } catch (IOException e) {
      throw problem("cannot be read. Check its path and permissions.");
    } catch (CertificateException | IllegalArgumentException e) {
      throw problem("has a damaged certificate. Copy it again.");
    }
    if (found.isEmpty()) {
      throw problem("has no certificate. Save the CA's as PEM, with its BEGIN CERTIFICATE line.");
    }
    return found;
  }

  private ConfigException problem(String what) {
    return new ConfigException("The file in " + source + " " + what);
  }

  private static SSLContext trusting(List<Certificate> certificates)
      throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    for (Certificate certificate : certificates) {
      store.setCertificateEntry("ca" + store.size(), certificate);
    }
    TrustManagerFactory trust =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(store);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(null, trust.getTrustManagers(), null);
    return context;
  }
}
