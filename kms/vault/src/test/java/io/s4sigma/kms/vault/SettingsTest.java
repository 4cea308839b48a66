package io.s4sigma.kms.vault;

import static io.s4sigma.kms.vault.Calls.DATA_KEY;
import static io.s4sigma.kms.vault.Calls.HASH;
import static io.s4sigma.kms.vault.Calls.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.s4sigma.kafka.S4Kms;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.kafka.common.config.ConfigException;
import org.assertj.core.api.AbstractStringAssert;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
  /** Only ever configured, which does not connect. */
  private static final String KEY = "hcvault://https://vault.invalid:8200/transit/keys/k";

  @Test
  void theDocsHaveEachSettingAndNoOther() throws Exception {
    String page = Files.readString(Path.of("../../docs/reference/settings.md"));
    assertThat(Pattern.compile("`s4\\.kms\\.vault\\.([a-z.]+)`").matcher(page).results())
        .map(found -> found.group(1))
        .hasSameElementsAs(VaultSettings.KNOWN);
  }

  @Test
  void serviceLoaderFindsTheAdapter() {
    assertThat(ServiceLoader.load(S4Kms.class))
        .anyMatch(kms -> kms.scheme().equals("hcvault") && kms.name().equals("vault"));
  }

  @Test
  void configuringAndClosingDoNotConnect() throws Exception {
    try (VaultStandIn vault = VaultStandIn.start()) {
      Calls.adapter(vault.uriOf("k"), settings("approle.role.id=r approle.secret.id=s")).close();
      assertThat(vault.requests("")).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "hcvault://vault.invalid/transit/keys/SECRET",
        "hcvault://ftp://vault.invalid/transit/keys/SECRET",
        "hcvault://https://me:SECRET@vault.invalid/transit/keys/k",
        "hcvault://https://vault.invalid/transit/keys/k?token=SECRET",
        "hcvault://https://vault.invalid/transit/keys/k#SECRET",
        "hcvault://https://vault.invalid/transit/../SECRET/keys/k",
        "hcvault://https://vault.invalid/transit/%2e%2e/keys/SECRET",
        "hcvault://https://vault.invalid/SECRET/keys/..",
        "hcvault://https://vault.invalid//SECRET/keys/k",
        "hcvault://https://vault.invalid/keys/SECRET",
        "hcvault://https://vault.invalid/transit/keys/SECRET/",
        "hcvault://https://vault.invalid:SECRET/transit/keys/k",
        "hcvault://https://vault.invalid:65536/transit/keys/SECRET",
        "hcvault://https://my_vault.invalid/transit/keys/SECRET"
      })
  void aMalformedUriIsRefusedWithoutBeingQuoted(String uri) {
    assertRejected(uri, "token=t", Map.of()).contains("Vault key's URI");
  }

  @Test
  void theLastKeysSegmentEndsTheMount() {
    assertThat(KeyUri.parse("hcvault://HTTP://[::1]:8200/a/keys/B/keys/My.key-1"))
        .isEqualTo(new KeyUri(URI.create("http://[::1]:8200"), "a/keys/B", "My.key-1"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      namespace=SECRET                                  | There is no login
      token=SECRET token.file=SECRET                    | Keep only one
      token=SECRET approle.role.id=SECRET               | Keep only one
      approle.role.id=SECRET                            | needs one secret ID
      approle.role.id=r approle.secret.id=SECRET approle.secret.id.file=f | needs one secret ID
      token=t approle.secret.id=SECRET                  | or set s4.kms.vault.approle.role.id
      token=t kubernetes.token.file=SECRET              | or set s4.kms.vault.kubernetes.role
      token=t auth.mount=SECRET                         | auth.mount has no use alone
      approle.role.id=r approle.secret.id=s auth.mount=../SECRET | auth.mount is not a path
      token=t namespace=SECRET?                         | namespace is not a path
      token=SECRET\u00e9                                | no token has
      token=t ca.file=SECRET                            | cannot be read
      token=t client.cert.file=SECRET                   | client.cert.file cannot be read
      token=t client.key.file=SECRET                    | or set s4.kms.vault.client.cert.file
      token=t allow.http=SECRET                         | neither true nor false
      tokn=SECRET                                       | Did you mean s4.kms.vault.token?
      """)
  void wrongSettingsAreRefusedWithoutBeingQuoted(String settings, String words) {
    assertRejected(KEY, settings, Map.of()).contains(words);
  }

  @Test
  void plainHttpBeyondLoopbackMustBeAllowed() {
    String plain = KEY.replace("https", "http");
    assertRejected(plain, "token=SECRET", Map.of()).contains("s4.kms.vault.allow.http=true");
    assertThatCode(() -> Calls.adapter(plain, settings("token=t allow.http=true")))
        .doesNotThrowAnyException();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "not an address",
        "http://vault.invalid:8200",
        "https://vault.invalid",
        "https://other.invalid:8200",
        "https://vault.invalid:8200@other.invalid:8200"
      })
  void vaultTokenIsNotForAnotherServer(String address) {
    assertRejected(KEY, "token=", Map.of("VAULT_ADDR", address, "VAULT_TOKEN", "SECRET"))
        .contains("only to the server in VAULT_ADDR");
  }

  @Test
  void caseAndTheUsualPortMakeNoOtherServer() {
    assertThat(KeyUri.parse(KEY.replace(":8200", "")).isAt("HTTPS://Vault.Invalid:443/")).isTrue();
  }

  @Test
  void theVariablesAreDefaultsForTheirOwnServerAlone() throws Exception {
    try (VaultStandIn vault = VaultStandIn.start()) {
      String uri = vault.createKey("k");
      String own = vault.createToken(TestVault.operatorPolicy("k"));
      Map<String, String> here =
          Map.of(
              "VAULT_ADDR",
              vault.address() + "/",
              "VAULT_TOKEN",
              vault.rootToken(),
              "VAULT_NAMESPACE",
              "org/team/");
      Map<String, String> elsewhere =
          Map.of(
              "VAULT_ADDR",
              "https://vault.invalid",
              "VAULT_NAMESPACE",
              "org",
              "VAULT_CLIENT_CERT",
              "missing",
              "VAULT_CACERT",
              "missing");

      Calls.adapter(uri, Map.of(), here).wrap(DATA_KEY, HASH);
      Calls.adapter(uri, Map.of("token", own, "namespace", "mine"), here).wrap(DATA_KEY, HASH);
      Calls.adapter(uri, Map.of("namespace", "/"), here).wrap(DATA_KEY, HASH);
      Calls.adapter(uri, Map.of("token", own), elsewhere).wrap(DATA_KEY, HASH);

      assertThat(vault.requests("encrypt"))
          .map(VaultStandIn.Request::token)
          .containsExactly(vault.rootToken(), own, vault.rootToken(), own);
      assertThat(vault.requests("encrypt"))
          .map(VaultStandIn.Request::namespace)
          .containsExactly("org/team", "mine", null, null);
    }
  }

  @Test
  void everyRequestCarriesTheNamespace() throws Exception {
    try (VaultStandIn vault = VaultStandIn.start()) {
      vault.fail(
          "login",
          VaultStandIn.reply(200, "{\"auth\":{\"client_token\":\"t\",\"lease_duration\":60}}"));
      VaultKms kms =
          Calls.adapter(
              vault.uriOf("k"),
              settings(
                  "approle.role.id=r approle.secret.id=s namespace=team auth.mount=auth/apps/"));
      assertRefused(() -> kms.unwrap(DATA_KEY, HASH));
      kms.close();
      assertThat(vault.requests(""))
          .map(request -> request.namespace() + " " + request.path())
          .containsOnly(
              "team auth/apps/login",
              "team transit/decrypt/k",
              "team auth/token/renew-self",
              "team auth/token/revoke-self");
    }
  }

  private static AbstractStringAssert<?> assertRejected(
      String uri, String settings, Map<String, String> environment) {
    ConfigException failure =
        catchThrowableOfType(
            ConfigException.class, () -> Calls.adapter(uri, settings(settings), environment));
    assertThat(failure).hasNoCause();
    return assertThat(failure.getMessage()).doesNotContain("SECRET");
  }

  private static Map<String, String> settings(String text) {
    return Arrays.stream(text.split(" "))
        .map(pair -> pair.split("=", 2))
        .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
  }
}
