package io.s4sigma.kms.vault;

import static io.s4sigma.kms.vault.Calls.DATA_KEY;
import static io.s4sigma.kms.vault.Calls.HASH;
import static io.s4sigma.kms.vault.Calls.assertOutage;
import static io.s4sigma.kms.vault.Calls.assertRefused;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.s4sigma.kafka.S4KmsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.assertj.core.api.AbstractStringAssert;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What must hold on a real Vault and on the stand-in alike, which keeps the stand-in honest. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class VaultCases {
  private TestVault vault;
  private int cases;
  private String key;
  String uri;
  byte[] wrapped;

  abstract TestVault start() throws Exception;

  @BeforeAll
  void startVault() throws Exception {
    vault = start();
    vault.admin("POST", "sys/auth/approle", Map.of("type", "approle"));
  }

  @AfterAll
  void stopVault() {
    if (vault != null) {
      vault.close();
    }
  }

  @BeforeEach
  void wrapUnderANewKey() throws Exception {
    key = "key-" + ++cases;
    uri = vault.createKey(key);
    wrapped = with(vault.rootToken()).wrap(DATA_KEY, HASH);
  }

  @Test
  void anOperatorNeedsOnlyEncryptAndDecrypt() throws Exception {
    VaultKms kms =
        with(vault.createToken(TestVault.operatorPolicy(key), Map.of("no_default_policy", true)));
    wrapped = kms.wrap(DATA_KEY, HASH);
    assertThat(new String(wrapped, US_ASCII)).startsWith("vault:v1:");
    assertOpens(kms);
  }

  @Test
  void aClientNeedsOnlyDecryptAndThenCannotWrap() throws Exception {
    VaultKms kms =
        with(vault.createToken(TestVault.clientPolicy(key), Map.of("no_default_policy", true)));
    assertOpens(kms);
    assertRefused(() -> kms.wrap(DATA_KEY, HASH)).contains("encrypt path");
  }

  @Test
  void aRemovedPolicyIsARefusalUntilItIsRestored() throws Exception {
    String token = clientToken(Map.of());
    VaultKms kms = with(token);
    assertOpens(kms);
    vault.deletePolicy(vault.policyOf(token));
    assertRefusal(kms).contains("s4.kms.vault.token", "decrypt path");
    vault.putPolicy(vault.policyOf(token), TestVault.clientPolicy(key));
    assertOpens(kms);
  }

  @Test
  void aTokenFileIsReadAtEachCall(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("token");
    VaultKms kms = Calls.adapter(uri, Map.of("token.file", file.toString()));
    assertOutage(() -> kms.unwrap(wrapped, HASH)).contains("does not exist");
    String first = clientToken(Map.of());
    Files.writeString(file, first + "\r\n");
    assertOpens(kms);
    vault.admin("POST", "auth/token/revoke", Map.of("token", first));
    assertRefusal(kms).contains("s4.kms.vault.token.file", "revoked");
    Files.writeString(file, "\uFEFF" + clientToken(Map.of()));
    assertOpens(kms);
  }

  @Test
  void otherAssociatedDataIsRefused() {
    assertRefused(() -> with(vault.rootToken()).unwrap(wrapped, new byte[32])).contains("altered");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "x", "vault:v1:AAAA", "vault:v9:AAAAAAAAAAAAAAAAAAAA", "\u0000\u00ff\\"})
  void damagedWrappedBytesAreRefused(String damaged) {
    wrapped = damaged.getBytes(ISO_8859_1);
    assertRefusal(with(vault.rootToken())).contains("altered");
  }

  @Test
  void wrappedBytesCannotAddAFieldToTheRequest() {
    wrapped = ("x\",\"ciphertext\":\"" + new String(wrapped, US_ASCII)).getBytes(US_ASCII);
    assertRefusal(with(vault.rootToken())).contains("altered");
  }

  @Test
  void anOldVersionOpensUntilItIsRetired() throws Exception {
    VaultKms kms = with(vault.rootToken());
    vault.admin("POST", "transit/keys/" + key + "/rotate", Map.of());
    assertOpens(kms);
    vault.admin("POST", "transit/keys/" + key + "/config", Map.of("min_decryption_version", 2));
    assertRefusal(kms).contains("min_decryption_version");
    wrapped = kms.wrap(DATA_KEY, HASH);
    assertThat(new String(wrapped, US_ASCII)).startsWith("vault:v2:");
    assertOpens(kms);
  }

  @Test
  void aMistypedKeyIsNotCreatedEvenByRoot() {
    uri = vault.uriOf("mistyped");
    assertRefused(() -> with(vault.rootToken()).wrap(DATA_KEY, HASH)).contains("no such key");
    assertThatThrownBy(() -> vault.admin("GET", "transit/keys/mistyped", Map.of()))
        .hasMessageContaining("gave 404");
    VaultKms operator = with(vault.createToken(TestVault.operatorPolicy("*")));
    assertRefused(() -> operator.wrap(DATA_KEY, HASH)).contains("that the key exists");
  }

  @Test
  void aDeletedKeyIsRefused() {
    vault.admin("POST", "transit/keys/" + key + "/config", Map.of("deletion_allowed", true));
    vault.admin("DELETE", "transit/keys/" + key, Map.of());
    assertRefusal(with(clientToken(Map.of()))).contains("no such key");
  }

  @ParameterizedTest
  @CsvSource({"type,rsa-2048", "derived,true"})
  void aKeyOfTheWrongKindIsRefused(String option, String value) {
    vault.admin("POST", "transit/keys/" + option, Map.of(option, value));
    uri = vault.uriOf(option);
    assertRefused(() -> with(vault.rootToken()).wrap(DATA_KEY, HASH)).contains("wrong kind");
  }

  @Test
  void aMountOfSeveralSegmentsWorksUntilItIsDisabled() throws Exception {
    vault.admin("POST", "sys/mounts/teams/red", Map.of("type", "transit"));
    vault.admin("POST", "teams/red/keys/k", Map.of());
    uri = "hcvault://" + vault.address() + "/teams/red/keys/k";
    VaultKms kms =
        with(vault.createToken(TestVault.operatorPolicy("k").replace("transit", "teams/red")));
    wrapped = kms.wrap(DATA_KEY, HASH);
    assertOpens(kms);
    vault.admin("DELETE", "sys/mounts/teams/red", Map.of());
    assertRefusal(kms).contains("no engine");
  }

  @Test
  void v1InTheUriIsNamedAsTheCauseUnlessAMountIsCalledSo() throws Exception {
    uri = uri.replace("/transit/", "/v1/transit/");
    assertRefusal(with(vault.rootToken())).contains("Take /v1 out");
    assertRefusal(with(clientToken(Map.of()))).contains("Take /v1 out");
    vault.admin("POST", "sys/mounts/v1/real", Map.of("type", "transit"));
    vault.admin("POST", "v1/real/keys/k", Map.of());
    uri = "hcvault://" + vault.address() + "/v1/real/keys/k";
    wrapped = with(vault.rootToken()).wrap(DATA_KEY, HASH);
    assertOpens(with(vault.rootToken()));
  }

  @Test
  void aSealedVaultIsAnOutageForCallsAndLogins() throws Exception {
    List<VaultKms> adapters =
        List.of(with(clientToken(Map.of())), Calls.adapter(uri, appRole(Map.of())));
    vault.seal();
    try {
      adapters.forEach(kms -> assertOutage(() -> kms.unwrap(wrapped, HASH)).contains("sealed"));
    } finally {
      vault.unseal();
    }
    for (VaultKms kms : adapters) {
      assertOpens(kms);
    }
  }

  @Test
  void aShortTokenIsRenewedForThreeGaps() throws Exception {
    String token = clientToken(Map.of("ttl", "2m"));
    assertOpens(with(token));
    assertThat(secondsLeft(token)).isBetween(600L, 900L);
  }

  @Test
  void aRenewalDoesNotShortenALongToken() throws Exception {
    String token = clientToken(Map.of("ttl", "24h"));
    assertOpens(with(token));
    assertThat(secondsLeft(token)).isGreaterThan(Duration.ofHours(23).toSeconds());
  }

  @Test
  void aBatchTokenWorksWithoutRenewal() throws Exception {
    assertOpens(with(clientToken(Map.of("type", "batch"))));
  }

  @Test
  void anExpiredTokenIsRefused() throws Exception {
    VaultKms kms = with(clientToken(Map.of("ttl", "1s")));
    vault.pass(Duration.ofSeconds(2));
    assertRefusal(kms).contains("expired");
  }

  @Test
  void closingLeavesAGivenTokenAlive() throws Exception {
    String token = clientToken(Map.of());
    VaultKms kms = with(token);
    assertOpens(kms);
    kms.close();
    assertOpens(with(token));
  }

  @Test
  void oneLoginServesManyCallsAndOutlivesItsFirstLease() throws Exception {
    VaultKms kms = Calls.adapter(uri, appRole(Map.of("secret_id_num_uses", 1, "token_ttl", "4s")));
    assertOpens(kms);
    vault.pass(Duration.ofSeconds(5));
    assertOpens(kms);
  }

  @Test
  void aLoginIsRepeatedWhenItsTokenCanBeRenewedNoFurther() throws Exception {
    VaultKms kms = Calls.adapter(uri, appRole(Map.of("token_ttl", "3s", "token_max_ttl", "3s")));
    assertOpens(kms);
    vault.pass(Duration.ofSeconds(4));
    assertOpens(kms);
  }

  @Test
  void aWrongSecretIdIsRefusedUntilItsFileIsReplaced(@TempDir Path folder) throws Exception {
    Map<String, String> settings = appRole(Map.of());
    Path file = Files.writeString(folder.resolve("secret-id"), "wrong");
    String secretId = settings.remove("approle.secret.id");
    settings.put("approle.secret.id.file", file.toString());
    VaultKms kms = Calls.adapter(uri, settings);
    assertRefusal(kms).contains("AppRole login");
    Files.writeString(file, secretId + "\n");
    assertOpens(kms);
  }

  @Test
  void oneClientsWrongSecretIdDoesNotLockTheRoleOut() throws Exception {
    Map<String, String> right = appRole(Map.of());
    Map<String, String> wrong = new HashMap<>(right);
    wrong.put("approle.secret.id", "destroyed");
    VaultKms revoked = Calls.adapter(uri, wrong);
    for (int i = 0; i < 10; i++) {
      assertRefusal(revoked).contains("AppRole login");
    }
    assertOpens(Calls.adapter(uri, right));
  }

  @Test
  void theRightToEncryptIsEnoughToWrap() throws Exception {
    String policy = "path \"transit/encrypt/" + key + "\" { capabilities = [\"update\"] }";
    VaultKms exporter = Calls.adapter(uri, Map.of("token", vault.createToken(policy)));
    byte[] theirs = exporter.wrap(DATA_KEY, HASH);
    assertThat(Calls.adapter(uri, Map.of("token", clientToken(Map.of()))).unwrap(theirs, HASH))
        .isEqualTo(DATA_KEY);
  }

  @Test
  void aLoginAtAMissingMountIsRefused() {
    Map<String, String> settings = appRole(Map.of());
    settings.put("auth.mount", "elsewhere");
    assertRefusal(Calls.adapter(uri, settings)).contains("s4.kms.vault.auth.mount");
  }

  @Test
  void loginsLeaveNoTokensBehind() throws Exception {
    VaultKms kms = Calls.adapter(uri, appRole(Map.of()));
    Set<JsonNode> before = liveTokens();
    assertOpens(kms);
    vault.deletePolicy(key);
    assertRefusal(kms).contains("a new login did not help");
    assertRefusal(kms);
    assertThat(liveTokens()).filteredOn(token -> !before.contains(token)).hasSize(1);
    kms.close();
    assertThat(liveTokens()).isSubsetOf(before);
  }

  @Test
  void aUsedUpSecretIdRecoversWhenThePolicyIsRestored() throws Exception {
    VaultKms kms = Calls.adapter(uri, appRole(Map.of("secret_id_num_uses", 1)));
    assertOpens(kms);
    vault.deletePolicy(key);
    assertRefusal(kms);
    vault.putPolicy(key, TestVault.clientPolicy(key));
    assertOpens(kms);
  }

  @Test
  void aKubernetesLoginNeedsALiveTokenOfTheBoundAccount(@TempDir Path folder) throws Exception {
    try (TokenReviewServer cluster = new TokenReviewServer()) {
      Path file = folder.resolve("jwt");
      Map<String, String> settings = kubernetes(cluster, file);
      VaultKms kms = Calls.adapter(uri, settings);
      Files.writeString(file, cluster.issue("stranger"));
      assertRefusal(kms).contains("Kubernetes login");
      String jwt = cluster.issue("orders");
      Files.writeString(file, jwt);
      assertOpens(kms);
      cluster.revoke(jwt);
      assertRefusal(Calls.adapter(uri, settings));
      settings.put("kubernetes.role", "missing");
      assertRefusal(Calls.adapter(uri, settings));
    }
  }

  /** A limit: Vault answers as it does for a revoked account. */
  @Test
  void aFailingClusterLooksLikeARefusalButOnlyToANewLogin(@TempDir Path folder) throws Exception {
    try (TokenReviewServer cluster = new TokenReviewServer()) {
      Map<String, String> settings =
          kubernetes(cluster, Files.writeString(folder.resolve("jwt"), cluster.issue("orders")));
      VaultKms loggedIn = Calls.adapter(uri, settings);
      assertOpens(loggedIn);
      cluster.fail();
      assertOpens(loggedIn);
      assertRefusal(Calls.adapter(uri, settings)).contains("reaches the cluster's API");
    }
  }

  Map<String, String> kubernetes(TokenReviewServer cluster, Path jwt) {
    String mount = "clusters/" + key;
    vault.putPolicy(key, TestVault.clientPolicy(key));
    vault.admin("POST", "sys/auth/" + mount, Map.of("type", "kubernetes"));
    vault.admin(
        "POST",
        "auth/" + mount + "/config",
        Map.of("kubernetes_host", cluster.address(), "disable_local_ca_jwt", true));
    vault.admin(
        "POST",
        "auth/" + mount + "/role/orders",
        Map.of(
            "bound_service_account_names",
            "orders",
            "bound_service_account_namespaces",
            "apps",
            "audience",
            "vault",
            "token_policies",
            List.of(key)));
    return new HashMap<>(
        Map.of(
            "kubernetes.role",
            "orders",
            "kubernetes.token.file",
            jwt.toString(),
            "auth.mount",
            mount + "/"));
  }

  private Map<String, String> appRole(Map<String, ?> options) {
    String role = "auth/approle/role/" + key;
    Map<String, Object> body = new HashMap<>(options);
    body.put("token_policies", List.of(key));
    vault.putPolicy(key, TestVault.clientPolicy(key));
    vault.admin("POST", role, body);
    return new HashMap<>(
        Map.of(
            "approle.role.id",
                vault.admin("GET", role + "/role-id", Map.of()).at("/data/role_id").asText(),
            "approle.secret.id",
                vault.admin("POST", role + "/secret-id", Map.of()).at("/data/secret_id").asText()));
  }

  private String clientToken(Map<String, ?> options) {
    return vault.createToken(TestVault.clientPolicy(key), options);
  }

  private long secondsLeft(String token) {
    return vault
        .admin("POST", "auth/token/lookup", Map.of("token", token))
        .at("/data/ttl")
        .asLong();
  }

  private Set<JsonNode> liveTokens() {
    return vault
        .admin("LIST", "auth/token/accessors", Map.of())
        .at("/data/keys")
        .valueStream()
        .collect(Collectors.toSet());
  }

  private VaultKms with(String token) {
    return Calls.adapter(uri, Map.of("token", token));
  }

  private void assertOpens(VaultKms kms) throws S4KmsException {
    assertThat(kms.unwrap(wrapped, HASH)).isEqualTo(DATA_KEY);
  }

  private AbstractStringAssert<?> assertRefusal(VaultKms kms) {
    return assertRefused(() -> kms.unwrap(wrapped, HASH));
  }
}
