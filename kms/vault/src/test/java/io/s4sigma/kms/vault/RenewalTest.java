package io.s4sigma.kms.vault;

import static io.s4sigma.kms.vault.Calls.DATA_KEY;
import static io.s4sigma.kms.vault.Calls.HASH;
import static io.s4sigma.kms.vault.Calls.assertOutage;
import static io.s4sigma.kms.vault.Calls.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.kafka.S4KmsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Hours of calls, on a clock that the adapter and the stand-in share. */
class RenewalTest {
  private static final VaultStandIn.Fault DENIAL =
      VaultStandIn.reply(403, "{\"errors\":[\"permission denied\"]}");

  private final AtomicLong nanos = new AtomicLong(Long.MAX_VALUE - 1);
  private final SkippedTime clock = new SkippedTime(nanos::get);
  private VaultStandIn vault;
  private String uri;
  private byte[] wrapped;
  private VaultKms kms;

  @BeforeEach
  void start() throws Exception {
    vault = VaultStandIn.start();
    uri = vault.createKey("k");
    wrapped = Calls.adapter(uri, Map.of("token", vault.rootToken())).wrap(DATA_KEY, HASH);
  }

  @AfterEach
  void stop() {
    vault.close();
  }

  @ParameterizedTest
  @CsvSource({"1m,5", "20m,5", "20m,19", "4h,180"})
  void aGivenTokenOutlivesItsLeaseManyTimes(String ttl, int gap) throws Exception {
    useToken(Map.of("ttl", ttl));
    callAfterMinutes(0, gap, gap, gap, gap, gap, gap);
  }

  @Test
  void theLeaseGrowsWithTheGaps() throws Exception {
    useToken(Map.of("ttl", "1m"));
    callAfterMinutes(0, 10, 25, 70, 5, 200);
  }

  @Test
  void closeCallsShareOneRenewal() throws Exception {
    String token = useToken(Map.of("ttl", "1h"));
    callAfterMinutes(0, 0, 0, 5, 0);
    assertThat(renewalsOf(token)).isEqualTo(2);
  }

  @Test
  void aTokenThatIsNotRenewableIsTriedOnce() throws Exception {
    String token = useToken(Map.of("type", "batch"));
    callAfterMinutes(0, 5, 5);
    assertThat(renewalsOf(token)).isEqualTo(1);
  }

  @Test
  void aFailedRenewalFailsNoCallAndIsTriedAgain() throws Exception {
    useToken(Map.of("ttl", "20m"));
    vault.fail("renew-self", VaultStandIn.reply(500, ""));
    callAfterMinutes(0, 5);
    vault.fail("renew-self", (request, exchange) -> exchange.close());
    callAfterMinutes(5);
    vault.clearFaults();
    callAfterMinutes(5, 15);
  }

  @Test
  void aTokenIsKeptAliveWhileItIsRefused() throws Exception {
    String policy = vault.policyOf(useToken(Map.of("ttl", "20m")));
    vault.deletePolicy(policy);
    for (int i = 0; i < 6; i++) {
      assertRefused(() -> callAfterMinutes(5));
    }
    vault.putPolicy(policy, TestVault.clientPolicy("k"));
    callAfterMinutes(5);
  }

  @Test
  void aLoginIsRepeatedOnlyWhenItsTokenHasExpired() throws Exception {
    useAppRole(Map.of("token_ttl", "20m", "token_max_ttl", "1h"));
    int before = vault.decryptCalls();
    callAfterMinutes(0, 15, 15, 15, 14);
    assertThat(vault.requests("login")).hasSize(1);
    callAfterMinutes(5, 600);
    assertThat(vault.requests("login")).hasSize(3);
    assertThat(vault.decryptCalls() - before).as("none was denied").isEqualTo(7);
  }

  @Test
  void aTokenThatEndedEarlyIsReplacedWithinTheCall() throws Exception {
    useAppRole(Map.of());
    callAfterMinutes(0);
    revokeTheLoginsToken();
    callAfterMinutes(5);
    assertThat(vault.requests("login")).hasSize(2);
  }

  @Test
  void aDenialStandsWhileNoNewLoginCanBeHad() throws Exception {
    useAppRole(Map.of());
    callAfterMinutes(0);
    revokeTheLoginsToken();
    vault.fail("login", VaultStandIn.reply(500, ""));
    assertRefused(() -> callAfterMinutes(5)).contains("denied");
    assertRefused(() -> callAfterMinutes(1));
    vault.clearFaults();
    callAfterMinutes(1);
  }

  @Test
  void aDenialStandsIfVaultFailsAtTheNewToken() throws Exception {
    useAppRole(Map.of());
    callAfterMinutes(0);
    vault.fail(
        "decrypt",
        (request, exchange) -> {
          vault.fail("decrypt", VaultStandIn.reply(500, ""));
          DENIAL.answer(request, exchange);
        });
    assertRefused(() -> callAfterMinutes(5));
  }

  @Test
  void aDenialStandsIfTheTokensFileIsGoneByThen(@TempDir Path folder) throws Exception {
    Path file =
        Files.writeString(folder.resolve("token"), vault.createToken(TestVault.clientPolicy("k")));
    use(Map.of("token.file", file.toString()));
    callAfterMinutes(0);
    vault.fail(
        "decrypt",
        (request, exchange) -> {
          Files.delete(file);
          DENIAL.answer(request, exchange);
        });
    assertRefused(() -> callAfterMinutes(5));
  }

  @Test
  void aTokenThatRanOutAMomentEarlyIsNoDenial() throws Exception {
    useAppRole(Map.of("token_ttl", "20m", "token_max_ttl", "20m"));
    callAfterMinutes(0);
    vault.fail("login", VaultStandIn.reply(500, ""));
    nanos.addAndGet(-Duration.ofSeconds(1).toNanos());
    assertOutage(() -> callAfterMinutes(20)).contains("HTTP 500");
  }

  @Test
  void aStandbyIsGivenTimeToLearnOfALogin() throws Exception {
    useAppRole(Map.of());
    denyFor(Duration.ofSeconds(3));
    callAfterMinutes(0);
    assertThat(vault.requests("login")).hasSize(1);
  }

  @Test
  void aStandbyIsGivenTimeToLearnOfAnAgentsNewToken(@TempDir Path folder) throws Exception {
    Path file =
        Files.writeString(folder.resolve("token"), vault.createToken(TestVault.clientPolicy("k")));
    use(Map.of("token.file", file.toString()));
    callAfterMinutes(0, 5);
    Files.writeString(file, vault.createToken(TestVault.clientPolicy("k")));
    denyFor(Duration.ofSeconds(3));
    callAfterMinutes(5);
  }

  @Test
  void onlyANewTokenIsTriedAgainAndOnlyForSomeSeconds() throws Exception {
    vault.deletePolicy(vault.policyOf(useToken(Map.of())));
    assertRefused(() -> callAfterMinutes(0));
    assertThat(clock.skipped()).isBetween(Duration.ofSeconds(4), Duration.ofSeconds(5));
    int before = vault.decryptCalls();
    assertRefused(() -> callAfterMinutes(0));
    assertThat(vault.decryptCalls()).isEqualTo(before + 1);
  }

  @Test
  void aFreshLoginThatIsDeniedIsNotRepeated() {
    useAppRole(Map.of());
    vault.deletePolicy("client");
    assertRefused(() -> callAfterMinutes(0));
    assertThat(vault.requests("login")).hasSize(1);
  }

  @Test
  void aWrongSecretIdIsTriedAgainOnceVaultHasForgottenIt() {
    useAppRole(Map.of());
    vault.fail("login", VaultStandIn.reply(400, "{\"errors\":[\"invalid role or secret ID\"]}"));
    for (int gap : new int[] {0, 1, 14, 1}) {
      assertRefused(() -> callAfterMinutes(gap));
    }
    assertThat(vault.requests("login")).hasSize(2);
  }

  private byte[] callAfterMinutes(int... gaps) throws S4KmsException {
    for (int gap : gaps) {
      vault.pass(Duration.ofMinutes(gap));
      nanos.addAndGet(Duration.ofMinutes(gap).toNanos());
      assertThat(kms.unwrap(wrapped, HASH)).isEqualTo(DATA_KEY);
    }
    return DATA_KEY;
  }

  private String useToken(Map<String, ?> options) {
    String token = vault.createToken(TestVault.clientPolicy("k"), options);
    use(Map.of("token", token));
    return token;
  }

  private void useAppRole(Map<String, ?> options) {
    Map<String, Object> role = new HashMap<>(options);
    role.put("token_policies", List.of("client"));
    vault.putPolicy("client", TestVault.clientPolicy("k"));
    vault.admin("POST", "sys/auth/approle", Map.of("type", "approle"));
    vault.admin("POST", "auth/approle/role/r", role);
    String roleId =
        vault.admin("GET", "auth/approle/role/r/role-id", Map.of()).at("/data/role_id").asText();
    String secretId =
        vault
            .admin("POST", "auth/approle/role/r/secret-id", Map.of())
            .at("/data/secret_id")
            .asText();
    use(Map.of("approle.role.id", roleId, "approle.secret.id", secretId));
  }

  private void use(Map<String, String> settings) {
    kms = new VaultKms(Map.of(), Duration.ofSeconds(30), clock);
    kms.configure(uri, settings);
  }

  /** As a standby that is behind for so long, counted in the adapter's own pauses. */
  private void denyFor(Duration lag) {
    vault.fail(
        "decrypt",
        (request, exchange) -> {
          if (clock.skipped().compareTo(lag) >= 0) {
            vault.clearFaults();
          }
          DENIAL.answer(request, exchange);
        });
  }

  private void revokeTheLoginsToken() {
    String token = vault.requests("decrypt").get(vault.decryptCalls() - 1).token();
    vault.admin("POST", "auth/token/revoke", Map.of("token", token));
  }

  private long renewalsOf(String token) {
    return vault.requests("renew-self").stream()
        .filter(request -> token.equals(request.token()))
        .count();
  }
}
