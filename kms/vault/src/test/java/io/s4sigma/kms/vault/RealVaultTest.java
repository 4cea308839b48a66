package io.s4sigma.kms.vault;

import static io.s4sigma.kms.vault.Calls.DATA_KEY;
import static io.s4sigma.kms.vault.Calls.HASH;
import static io.s4sigma.kms.vault.Calls.assertOutage;
import static io.s4sigma.kms.vault.Calls.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class RealVaultTest extends VaultCases {
  @Override
  TestVault start() throws Exception {
    return VaultServer.start();
  }

  @Test
  void tlsNeedsTheServersCaAndTheRightScheme() throws Exception {
    try (VaultServer vault = VaultServer.startWithTls()) {
      String uri = vault.createKey("k");
      Map<String, String> token = Map.of("token", vault.rootToken());
      VaultKms kms =
          Calls.adapter(
              uri, Map.of("token", vault.rootToken(), "ca.file", vault.caFile().toString()));
      byte[] wrapped = kms.wrap(DATA_KEY, HASH);
      assertThat(kms.unwrap(wrapped, HASH)).isEqualTo(DATA_KEY);
      assertOutage(() -> Calls.adapter(uri, token).unwrap(wrapped, HASH)).contains("ca.file");
      assertOutage(() -> Calls.adapter(uri.replace("https", "http"), token).unwrap(wrapped, HASH));
    }
  }

  @Test
  void aServiceAccountTokenFromTheFutureIsAnOutageAndAnExpiredOneARefusal(@TempDir Path folder)
      throws Exception {
    try (TokenReviewServer cluster = new TokenReviewServer()) {
      Path file = folder.resolve("jwt");
      VaultKms kms = Calls.adapter(uri, kubernetes(cluster, file));
      Files.writeString(file, cluster.issue("orders", Instant.now().plusSeconds(7200)));
      assertOutage(() -> kms.unwrap(wrapped, HASH)).contains("clock");
      Files.writeString(file, cluster.issue("orders", Instant.now().minusSeconds(7200)));
      assertRefused(() -> kms.unwrap(wrapped, HASH)).contains("Kubernetes login");
    }
  }

  @Test
  void httpsToAPlainPortIsAnOutage() throws Exception {
    try (VaultServer vault = VaultServer.start()) {
      VaultKms kms =
          Calls.adapter(vault.createKey("k").replace("http:", "https:"), Map.of("token", "t"));
      assertOutage(() -> kms.wrap(DATA_KEY, HASH)).contains("speaks HTTPS");
    }
  }

  @Test
  void anExceededQuotaIsAnOutage() throws Exception {
    try (VaultServer vault = VaultServer.start()) {
      VaultKms kms = Calls.adapter(vault.createKey("k"), Map.of("token", vault.rootToken()));
      byte[] wrapped = kms.wrap(DATA_KEY, HASH);
      vault.admin(
          "POST",
          "sys/quotas/rate-limit/q",
          Map.of("path", "transit", "rate", 1, "interval", "1h"));
      kms.unwrap(wrapped, HASH);
      assertOutage(() -> kms.unwrap(wrapped, HASH)).contains("quota");
    }
  }
}
