package io.s4sigma.kms.vault;

import static io.s4sigma.kafka.S4KmsException.refused;
import static io.s4sigma.kafka.S4KmsException.unavailable;

import io.s4sigma.kafka.S4KmsException;
import java.net.ConnectException;
import java.net.http.HttpTimeoutException;
import java.nio.channels.UnresolvedAddressException;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateException;
import java.util.Objects;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * Tells a refusal from an outage, and words both. A refusal needs a phrase of Vault's as well as a
 * status: a proxy may send any status, and Vault sends 400 for some faults of its own.
 */
final class Failures {
  private static final String CLIENT_CERTIFICATE =
      "If it requires a client certificate, name one that it trusts and that has not expired, in"
          + " s4.kms.vault.client.cert.file or VAULT_CLIENT_CERT.";

  private Failures() {}

  /** For an answer to {@code encrypt} or {@code decrypt} that has no result. */
  static S4KmsException ofTransit(Answer answer, String operation, KeyUri uri, Login login) {
    // Not refused at the start, since a mount may really be called so.
    if (uri.mount().startsWith("v1/") && (answer.isDenied() || isNoEngine(answer))) {
      return refused(
          "Vault refused the key's path, whose mount starts with v1/. Take /v1 out of the URI: it"
              + " is added to each request.");
    }
    if (answer.isDenied()) {
      String policy = "a policy with \"update\" on the key's " + operation + " path";
      // To encrypt under a missing key takes "create", so Vault denies that too.
      String key = operation.equals("encrypt") ? ", and that the key exists." : ".";
      return refused(
          login instanceof Login.Given given
              ? "Vault denied permission. Check that the token in "
                  + given.source()
                  + " is neither expired nor revoked, and that it has "
                  + policy
                  + key
              : "Vault denied permission, and a new login did not help. Check that the role can log in, and has "
                  + policy
                  + key);
    }
    S4KmsException refusal = ofKey(answer);
    return refusal != null ? refusal : outage(answer);
  }

  /** Whether an answer to {@code encrypt} or {@code decrypt} is a yes or a no. */
  static boolean isClear(Answer answer) {
    return answer.isDenied()
        || ofKey(answer) != null
        || answer.text("/data/plaintext") != null
        || answer.text("/data/ciphertext") != null;
  }

  private static @Nullable S4KmsException ofKey(Answer answer) {
    if (answer.isError(400, "key not found", "unknown key type")) {
      return refused("Vault has no such key. Check its name, or create it.");
    }
    if (answer.isError(400, "soft-deleted")) {
      return refused("The key is soft-deleted. Restore it, or use another.");
    }
    if (answer.isError(400, "too old")) {
      return refused(
          "Vault has retired the key's version that locked this keyring. Use a keyring that was"
              + " locked since, or lower the key's min_decryption_version.");
    }
    if (answer.isError(
        400,
        "message authentication failed",
        "invalid ciphertext",
        "missing ciphertext",
        "invalid key version")) {
      return refused(
          "Vault cannot decrypt the data key: the keyring was altered, or locked under another key"
              + " of this name. Restore the keyring or the key.");
    }
    if (answer.isError(400, "non-aead", "not supported for key type", "for key derivation")) {
      return refused(
          "The key is of the wrong kind. Use one of type aes256-gcm96 that is not derived.");
    }
    if (isNoEngine(answer)) {
      return refused(
          "Vault has no engine at the key's mount. Check the mount and s4.kms.vault.namespace.");
    }
    return ofNamespace(answer);
  }

  /** "route entry found, but backend is nil" is a plugin that failed to start, so an outage. */
  private static boolean isNoEngine(Answer answer) {
    return answer.isError(404, "route entry not found");
  }

  private static @Nullable S4KmsException ofNamespace(Answer answer) {
    return answer.isError(404, "namespace not found")
        ? refused("Vault has no such namespace. Check s4.kms.vault.namespace or VAULT_NAMESPACE.")
        : null;
  }

  /** For an answer to a login that has no token. */
  static S4KmsException ofLogin(Answer answer, Login.Exchange login) {
    if (answer.isError(403, "not yet valid", "issued in the future")) {
      return unavailable(
          "Vault finds the service account's token not yet valid. Check its clock, and the cluster's.");
    }
    boolean refusal =
        answer.isError(
                400, "invalid role", "invalid secret", "unauthorized", "missing client token")
            || answer.isError(403, "permission denied", "not authorized", "claim")
            || isNoEngine(answer);
    return refusal
        ? refused(login.refusal())
        : Objects.requireNonNullElseGet(ofNamespace(answer), () -> outage(answer));
  }

  static S4KmsException ignoresAssociatedData() {
    return unavailable(
        "This Vault ignores associated_data, so a keyring could be forged. Use Vault 1.13 or later,"
            + " or OpenBao.");
  }

  static S4KmsException noAnswer(Exception failure) {
    if (has(failure, BoundedBody.TooLargeException.class)) {
      return unavailable("The answer is too large to be Vault's. Check the address and any proxy.");
    }
    if (has(failure, TimeoutException.class) || has(failure, HttpTimeoutException.class)) {
      return unavailable("Vault did not answer in time. Check its health and the network.");
    }
    if (has(failure, InterruptedException.class)) {
      return unavailable("The call to Vault was interrupted. Try again.");
    }
    if (has(failure, CertificateException.class)) {
      return unavailable(
          "Vault's certificate is not trusted, has expired, or is for another host. Name its CA in"
              + " s4.kms.vault.ca.file, and use a host name that the certificate lists.");
    }
    if (has(failure, SSLException.class) || has(failure, GeneralSecurityException.class)) {
      return unavailable(
          "TLS with Vault failed. Check that the port speaks HTTPS. " + CLIENT_CERTIFICATE);
    }
    if (has(failure, UnresolvedAddressException.class)) {
      return unavailable("Vault's host name is unknown. Check it, and the DNS.");
    }
    String failed = "The connection to Vault failed. Check the address, and that Vault runs.";
    // In TLS 1.3 a server rejects a certificate after the handshake, and its alert can get lost.
    return unavailable(
        has(failure, ConnectException.class) ? failed : failed + " " + CLIENT_CERTIFICATE);
  }

  private static S4KmsException outage(Answer answer) {
    int status = answer.status();
    if (answer.isError(503, "is sealed")) {
      return unavailable("Vault is sealed. Unseal it.");
    }
    if (status / 100 == 3) {
      return unavailable(
          "The server answered with a redirect, which is never followed. A node that is not the active node"
              + " does so, as after a failover. Name Vault's load balancer in the key's URI.");
    }
    if (status == 412) {
      return unavailable("This Vault node lags behind the active one (HTTP 412). Try again.");
    }
    if (status == 429) {
      return unavailable("Vault limits the requests (HTTP 429). Try again, or raise its quota.");
    }
    if (status >= 500) {
      return unavailable(
          "Vault or a proxy failed (HTTP " + status + "). Check Vault's health and log.");
    }
    return unavailable(
        "The answer (HTTP "
            + status
            + ") is none that is known from Vault. Check the key's scheme, port and mount, any proxy, and Vault's audit log.");
  }

  private static boolean has(Throwable failure, Class<? extends Throwable> kind) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .limit(16)
        .anyMatch(kind::isInstance);
  }
}
