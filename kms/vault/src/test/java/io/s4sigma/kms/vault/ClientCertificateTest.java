package io.s4sigma.kms.vault;

import static io.s4sigma.kms.vault.Calls.DATA_KEY;
import static io.s4sigma.kms.vault.Calls.HASH;
import static io.s4sigma.kms.vault.Calls.assertOutage;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.kafka.S4KmsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A real Vault that requires a client certificate, and files as OpenSSL writes them. */
@Tag("slow")
class ClientCertificateTest {
  private static final String FILES =
      """
      ec() { openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out $1.key; }
      issue() {
        openssl req -new -key $1.key -subj /CN=$1 |
          openssl x509 -req -CA $2.crt -CAkey $2.key -days 2 -extfile <(echo $3) -out $1.crt
      }
      for name in ca stranger; do ec $name; openssl req -x509 -key $name.key -subj /CN=$name -out $name.crt; done
      ec server; issue server ca subjectAltName=IP:127.0.0.1
      ec middle; issue middle ca basicConstraints=CA:TRUE
      ec deep; issue deep middle extendedKeyUsage=clientAuth
      ec ec
      openssl genpkey -algorithm RSA -out rsa.key
      openssl genpkey -algorithm Ed25519 -out ed.key
      openssl ecparam -genkey -name secp384r1 -out sec1.key
      for name in ec rsa ed sec1; do issue $name ca extendedKeyUsage=clientAuth; done
      openssl pkey -in rsa.key -traditional -out pkcs1.key
      openssl pkey -in ec.key -traditional -out short-sec1.key
      openssl pkey -in rsa.key -aes256 -passout pass:for-tests -out locked.key
      openssl pkey -in rsa.key -aes256 -passout pass:for-tests -traditional -out locked-pkcs1.key
      openssl pkey -in rsa.key -outform DER -out der.key
      openssl pkcs12 -export -in rsa.crt -inkey rsa.key -passout pass:for-tests -out rsa.p12
      sed 3d rsa.key >damaged.key
      cat deep.crt middle.crt >chain.crt
      cat middle.crt deep.crt >reversed.crt
      cat ec.key ec.crt >both.pem
      grep -q 'BEGIN RSA PRIVATE' pkcs1.key
      grep -q 'BEGIN EC PARAMETERS' sec1.key
      """;

  @TempDir private static Path folder;
  private static VaultServer vault;
  private static String uri;

  @BeforeAll
  static void start() throws Exception {
    Process shell =
        new ProcessBuilder("bash", "-euc", FILES)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .start();
    String said = new String(shell.getInputStream().readAllBytes(), UTF_8);
    assertThat(shell.waitFor()).as(said).isZero();
    vault = VaultServer.startWithMutualTls(folder);
    uri = vault.createKey("k").replace(vault.address(), vault.mutualAddress());
  }

  @AfterAll
  static void stop() {
    if (vault != null) {
      vault.close();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "rsa.crt, rsa.key",
    "rsa.crt, pkcs1.key",
    "ec.crt, ec.key",
    "ec.crt, short-sec1.key",
    "sec1.crt, sec1.key",
    "ed.crt, ed.key",
    "chain.crt, deep.key",
    "reversed.crt, deep.key",
    "both.pem, ''"
  })
  void eachUsualFormIsAccepted(String certificate, String key) throws Exception {
    assertWorks(with(certificate, key));
  }

  @Test
  void filesAreReadAsWindowsSavesThem() throws Exception {
    Files.writeString(folder.resolve("windows.crt"), "\uFEFF" + withCrLf("rsa.crt"));
    Files.writeString(folder.resolve("windows.key"), withCrLf("pkcs1.key"));
    assertWorks(with("windows.crt", "windows.key"));
  }

  @ParameterizedTest
  @CsvSource({"'', ''", "stranger.crt, stranger.key", "deep.crt, deep.key"})
  void aMissingOrUntrustedCertificateIsAnOutageThatNamesTheSetting(String certificate, String key) {
    assertOutage(() -> with(certificate, key).wrap(DATA_KEY, HASH))
        .contains("s4.kms.vault.client.cert.file");
  }

  @ParameterizedTest
  @CsvSource({
    "rsa.crt, locked.key, passphrase",
    "rsa.crt, locked-pkcs1.key, passphrase",
    "rsa.crt, der.key, DER",
    "rsa.crt, '', has no private key",
    "rsa.crt, damaged.key, damaged",
    "rsa.crt, sec1.key, does not belong",
    "ec.crt, stranger.key, does not belong",
    "ec.crt, pkcs1.key, does not belong",
    "rsa.p12, '', PKCS#12",
    "rsa.key, rsa.crt, has no certificate",
    "rsa.crt, missing.key, client.key.file cannot be read",
    "'', rsa.key, has no use alone"
  })
  void aWrongFileStopsTheStartWithItsCause(String certificate, String key, String words) {
    assertThatThrownBy(() -> with(certificate, key))
        .isInstanceOf(ConfigException.class)
        .hasNoCause()
        .hasMessageContaining(words)
        .hasMessageNotContaining("" + folder);
  }

  @Test
  void theVariablesServeTheirOwnServerUnlessSettingsNameACertificate() throws Exception {
    Map<String, String> variables = new HashMap<>();
    variables.put("VAULT_ADDR", vault.mutualAddress());
    variables.put("VAULT_CLIENT_CERT", path("rsa.crt"));
    variables.put("VAULT_CLIENT_KEY", path("rsa.key"));
    assertWorks(Calls.adapter(uri, settings("", ""), variables));
    assertWorks(Calls.adapter(uri, settings("both.pem", ""), variables));
    variables.put("VAULT_ADDR", vault.address());
    assertOutage(() -> Calls.adapter(uri, settings("", ""), variables).wrap(DATA_KEY, HASH));
  }

  @Test
  void aRenewedPairIsTakenUpOnceBothFilesAreThere() throws Exception {
    replace("live.crt", "stranger.crt");
    replace("live.key", "stranger.key");
    VaultKms kms = with("live.crt", "live.key");
    replace("live.crt", "rsa.crt");
    assertOutage(() -> kms.wrap(DATA_KEY, HASH)).contains("client certificate");
    replace("live.key", "rsa.key");
    assertWorks(kms);
    replace("live.crt", "ec.crt");
    assertWorks(kms);
  }

  @Test
  void namingOnlyOneOfTheCaAndTheCertificateKeepsTheJvmsOther() throws Exception {
    Properties before = (Properties) System.getProperties().clone();
    try {
      System.setProperty("javax.net.ssl.keyStore", path("rsa.p12"));
      System.setProperty("javax.net.ssl.keyStorePassword", "for-tests");
      assertWorks(with("", ""));
      System.setProperty("javax.net.ssl.keyStorePassword", "mistyped");
      assertOutage(() -> with("", "").wrap(DATA_KEY, HASH))
          .contains("javax.net.ssl.keyStore")
          .doesNotContain("mistyped");

      Calls.keytool(folder, "-importcert", "-noprompt", "-file", "ca.crt");
      System.setProperty("javax.net.ssl.trustStore", path("keys.p12"));
      System.setProperty("javax.net.ssl.trustStorePassword", Calls.STORE_PASSWORD);
      assertWorks(
          Calls.adapter(
              uri, Map.of("token", vault.rootToken(), "client.cert.file", path("both.pem"))));
    } finally {
      System.setProperties(before);
    }
  }

  private static VaultKms with(String certificate, String key) {
    return Calls.adapter(uri, settings(certificate, key));
  }

  private static Map<String, String> settings(String certificate, String key) {
    return Map.of(
        "token", vault.rootToken(),
        "ca.file", path("ca.crt"),
        "client.cert.file", path(certificate),
        "client.key.file", path(key));
  }

  private static String path(String name) {
    return name.isEmpty() ? "" : folder.resolve(name).toString();
  }

  private static String withCrLf(String name) throws Exception {
    return Files.readString(folder.resolve(name)).replace("\n", "\r\n");
  }

  private static void replace(String name, String by) throws Exception {
    Files.writeString(folder.resolve(name), Files.readString(folder.resolve(by)));
  }

  private static void assertWorks(VaultKms kms) throws S4KmsException {
    assertThat(kms.unwrap(kms.wrap(DATA_KEY, HASH), HASH)).isEqualTo(DATA_KEY);
  }
}
