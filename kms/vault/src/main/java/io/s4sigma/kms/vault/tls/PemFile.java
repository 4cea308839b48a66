package io.s4sigma.kms.vault.tls;

import io.s4sigma.core.support.Utf8Text;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;

/**
 * A PEM file as people save it: in UTF-8, and with other text around its blocks. Its methods throw
 * a ConfigException, which shows neither the path nor the contents.
 *
 * @param source the setting or the variable that names it
 */
public record PemFile(Path path, String source) {
  private static final int MAX_BYTES = 4 << 20;
  private static final Pattern CERTIFICATE =
      Pattern.compile("-----BEGIN CERTIFICATE-----([^-]*)-----END CERTIFICATE-----");

  /** A key's bytes, in PKCS#8 or else in the form of its algorithm: PKCS#1 or SEC1. */
  static final class KeyBytes {
    final byte[] der;
    final boolean pkcs8;

    private KeyBytes(byte[] der, boolean pkcs8) {
      this.der = der;
      this.pkcs8 = pkcs8;
    }
  }

  private static final Pattern KEY =
      Pattern.compile("-----BEGIN (RSA |EC |)PRIVATE KEY-----([^-]*)-----END \\1PRIVATE KEY-----");
  private static final Pattern ENCRYPTED =
      Pattern.compile("BEGIN ENCRYPTED PRIVATE KEY|Proc-Type: *4, *ENCRYPTED");

  /** At least one. */
  List<X509Certificate> certificates() {
    List<X509Certificate> found = new ArrayList<>();
    try {
      CertificateFactory factory = CertificateFactory.getInstance("X.509");
      for (Matcher pem = CERTIFICATE.matcher(text()); pem.find(); ) {
        byte[] der = Base64.getMimeDecoder().decode(pem.group(1));
        found.add((X509Certificate) factory.generateCertificate(new ByteArrayInputStream(der)));
      }
    } catch (CertificateException | IllegalArgumentException e) {
      throw problem("has a damaged certificate. Copy it again.");
    }
    if (found.isEmpty()) {
      throw problem("has no certificate. Save it as PEM, with its BEGIN CERTIFICATE line.");
    }
    return found;
  }

  KeyBytes key() {
    String text = text();
    if (ENCRYPTED.matcher(text).find()) {
      throw problem("has a key under a passphrase. Save it without one, as 'openssl pkey' does.");
    }
    Matcher pem = KEY.matcher(text);
    if (!pem.find()) {
      throw problem(
          "has no private key. Name a PEM file with the client's key, from its BEGIN to its END"
              + " line, in s4.kms.vault.client.key.file, or in VAULT_CLIENT_KEY beside"
              + " VAULT_CLIENT_CERT.");
    }
    try {
      return new KeyBytes(Base64.getMimeDecoder().decode(pem.group(2)), pem.group(1).isEmpty());
    } catch (IllegalArgumentException e) {
      throw problem("has a damaged key. Copy it again.");
    }
  }

  ConfigException problem(String what) {
    return new ConfigException("The file in " + source + " " + what);
  }

  private String text() {
    try (InputStream in = Files.newInputStream(path)) {
      return Utf8Text.decode(in.readNBytes(MAX_BYTES))
          .orElseThrow(
              () ->
                  problem(
                      "is not UTF-8 text. It may be UTF-16, Latin-1, DER or PKCS#12. Save it as PEM in UTF-8."));
    } catch (IOException e) {
      throw problem("cannot be read. Check its path and permissions.");
    }
  }
}
