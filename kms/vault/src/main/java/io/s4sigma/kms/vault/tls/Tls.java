package io.s4sigma.kms.vault.tls;

import io.s4sigma.kafka.S4KmsException;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The CAs to trust and the client's certificate. For each that no file gives, it is the JVM's. */
public final class Tls {
  private static final Logger LOG = LoggerFactory.getLogger(Tls.class);

  /** The two may be one file. */
  public record ClientFiles(PemFile certificate, PemFile key) {}

  private final @Nullable PemFile caFile;
  private final @Nullable ClientFiles clientFiles;
  private List<X509Certificate> trusted = List.of();
  private @Nullable ClientCertificate client;
  private @Nullable SSLContext context;

  /** Throws a ConfigException. */
  public Tls(@Nullable PemFile caFile, @Nullable ClientFiles clientFiles) {
    this.caFile = caFile;
    this.clientFiles = clientFiles;
    readTrusted();
    readClient();
  }

  /** Returns the same object until a file has other certificates, as after a renewal. */
  public SSLContext context() throws GeneralSecurityException, IOException, S4KmsException {
    if (caFile == null && clientFiles == null) {
      return SSLContext.getDefault();
    }
    keepIfBroken(this::readTrusted);
    keepIfBroken(this::readClient);
    if (context == null) {
      SSLContext made = SSLContext.getInstance("TLS");
      made.init(
          client == null ? JvmKeyStore.keyManagers() : new KeyManager[] {client},
          caFile == null ? null : trustManagers(),
          null);
      context = made;
    }
    return context;
  }

  /** A file may be half written, or only one of a pair replaced so far. */
  private static void keepIfBroken(Runnable read) {
    try {
      read.run();
    } catch (ConfigException e) {
      LOG.warn("{} What it last held stays in use.", e.getMessage());
    }
  }

  private void readTrusted() {
    List<X509Certificate> now = caFile == null ? List.of() : caFile.certificates();
    if (!now.equals(trusted)) {
      trusted = now;
      context = null;
    }
  }

  private void readClient() {
    if (clientFiles != null) {
      ClientCertificate now = ClientCertificate.read(clientFiles.certificate, clientFiles.key);
      if (client == null || !now.chain.equals(client.chain)) {
        client = now;
        context = null;
      }
    }
  }

  private TrustManager[] trustManagers() throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    for (X509Certificate certificate : trusted) {
      store.setCertificateEntry("ca" + store.size(), certificate);
    }
    TrustManagerFactory trust =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(store);
    return trust.getTrustManagers();
  }
}
