package io.s4sigma.kms.vault.tls;

import java.net.Socket;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jspecify.annotations.Nullable;

/**
 * A certificate, its issuers and its key. It is shown to any server that asks, whichever issuers
 * that names, so that a wrong one shows in the server's log.
 */
final class ClientCertificate extends X509ExtendedKeyManager {
  private static final String ALIAS = "client";

  /** The key's own certificate comes first. */
  final List<X509Certificate> chain;

  private final PrivateKey key;

  private ClientCertificate(List<X509Certificate> chain, PrivateKey key) {
    this.chain = chain;
    this.key = key;
  }

  /** Throws a ConfigException. */
  static ClientCertificate read(PemFile certificates, PemFile keyFile) {
    List<X509Certificate> found = certificates.certificates();
    PemFile.KeyBytes bytes = keyFile.key();
    for (X509Certificate own : found) {
      PrivateKey key = PrivateKeys.matching(own.getPublicKey(), bytes);
      if (key != null) {
        List<X509Certificate> chain = new ArrayList<>(found);
        chain.remove(own);
        chain.add(0, own);
        return new ClientCertificate(chain, key);
      }
    }
    throw keyFile.problem(
        "has a key that does not belong to the certificate in "
            + certificates.source()
            + ", or is damaged. Name the two of one pair, of type RSA, Ed25519, or EC on a NIST"
            + " curve.");
  }

  @Override
  public String chooseEngineClientAlias(
      String[] keyTypes, Principal @Nullable [] issuers, SSLEngine engine) {
    return ALIAS;
  }

  @Override
  public String chooseClientAlias(
      String[] keyTypes, Principal @Nullable [] issuers, Socket socket) {
    return ALIAS;
  }

  @Override
  public String[] getClientAliases(String keyType, Principal @Nullable [] issuers) {
    return new String[] {ALIAS};
  }

  @Override
  public X509Certificate[] getCertificateChain(String alias) {
    return chain.toArray(X509Certificate[]::new);
  }

  @Override
  public PrivateKey getPrivateKey(String alias) {
    return key;
  }

  @Override
  public String @Nullable [] getServerAliases(String keyType, Principal @Nullable [] issuers) {
    return null;
  }

  @Override
  public @Nullable String chooseServerAlias(
      String keyType, Principal @Nullable [] issuers, Socket socket) {
    return null;
  }
}
