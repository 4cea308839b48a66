package io.s4sigma.kms.vault;

import static io.s4sigma.kms.vault.Calls.DATA_KEY;
import static io.s4sigma.kms.vault.Calls.HASH;
import static io.s4sigma.kms.vault.Calls.assertOutage;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.kafka.S4KmsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TlsTest {
  private static final String PASSWORD = Calls.STORE_PASSWORD;

  @TempDir private static Path folder;
  private static VaultStandIn vault;
  private static String uri;
  private static String ca;
  private static String otherCa;

  @BeforeAll
  static void start() throws Exception {
    keytool("-alias", "ca", "-dname", "CN=ca", "-ext", "bc:c");
    keytool("-alias", "other", "-dname", "CN=other", "-ext", "bc:c");
    keytool("-alias", "server", "-dname", "CN=server", "-ext", "san=ip:127.0.0.1", "-signer", "ca");
    KeyStore store =
        KeyStore.getInstance(folder.resolve("keys.p12").toFile(), PASSWORD.toCharArray());
    ca = pem(store.getCertificate("ca"));
    otherCa = pem(store.getCertificate("other"));
    store.deleteEntry("ca");
    store.deleteEntry("other");
    KeyManagerFactory keys = KeyManagerFactory.getInstance("SunX509");
    keys.init(store, PASSWORD.toCharArray());
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(store);
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    vault = VaultStandIn.startWithTls(tls);
    uri = vault.createKey("k");
  }

  @AfterAll
  static void stop() {
    vault.close();
  }

  @Test
  void aBundleIsReadAsPeopleSaveIt() throws Exception {
    String bundle = "# Ours\n" + otherCa + "subject=CN = ca\n" + ca.indent(4) + "\nThe end";
    assertWorks(
        trusting(
            uri, Files.writeString(folder.resolve("windows.pem"), bundle.replace("\n", "\r\n"))));
    assertWorks(
        trusting(
            uri, Files.writeString(folder.resolve("joined.pem"), "\uFEFF" + otherCa.strip() + ca)));
  }

  @Test
  void aPrivateCaIsNotTrustedUnasked() {
    assertOutage(() -> Calls.adapter(uri, Map.of("token", "t")).wrap(DATA_KEY, HASH))
        .contains("s4.kms.vault.ca.file");
  }

  @Test
  void aCertificateForAnotherHostGetsNoRequest() throws Exception {
    VaultKms kms =
        trusting(
            vault.uriOf("unsent").replace("127.0.0.1", "localhost"),
            Files.writeString(folder.resolve("host.pem"), ca));
    assertOutage(() -> kms.wrap(DATA_KEY, HASH)).contains("another host");
    assertThat(vault.requests("unsent")).isEmpty();
  }

  @Test
  void aReplacedFileIsTakenUpAndAHalfWrittenOneIsNot() throws Exception {
    Path file = Files.writeString(folder.resolve("replaced.pem"), otherCa);
    VaultKms kms = trusting(uri, file);
    assertOutage(() -> kms.wrap(DATA_KEY, HASH)).contains("not trusted");
    Files.writeString(file, ca);
    assertWorks(kms);
    Files.writeString(file, "");
    assertWorks(kms);
  }

  @Test
  void vaultCacertNamesTheCaOfItsServer() throws Exception {
    Path file = Files.writeString(folder.resolve("variable.pem"), ca);
    assertWorks(
        Calls.adapter(
            uri,
            Map.of("token", vault.rootToken()),
            Map.of("VAULT_ADDR", vault.address(), "VAULT_CACERT", file.toString())));
  }

  @Test
  void aFileWithoutSoundCertificatesStopsTheStart() throws Exception {
    Path none = Files.writeString(folder.resolve("none.pem"), "<html>");
    assertThatThrownBy(() -> trusting(uri, none))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("has no certificate");
    Path wide = Files.writeString(folder.resolve("wide.pem"), ca, UTF_16);
    assertThatThrownBy(() -> trusting(uri, wide))
        .isInstanceOf(ConfigException.class)
        .hasMessageContainingAll("UTF-16", "Save it as PEM in UTF-8");
    Path damaged = Files.writeString(folder.resolve("damaged.pem"), ca.replaceFirst("\nMII", "\n"));
    assertThatThrownBy(() -> trusting(uri, damaged))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("damaged");
  }

  private static VaultKms trusting(String key, Path file) {
    return Calls.adapter(key, Map.of("token", vault.rootToken(), "ca.file", file.toString()));
  }

  private static void assertWorks(VaultKms kms) throws S4KmsException {
    assertThat(kms.unwrap(kms.wrap(DATA_KEY, HASH), HASH)).isEqualTo(DATA_KEY);
  }

  private static String pem(Certificate certificate) throws CertificateException {
    String base64 =
        Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(certificate.getEncoded());
    return "-----BEGIN CERTIFICATE-----\n" + base64 + "\n-----END CERTIFICATE-----\n";
  }

  private static void keytool(String... arguments) throws Exception {
    List<String> command = new ArrayList<>(List.of("-genkeypair", "-keyalg", "EC"));
    command.addAll(List.of(arguments));
    Calls.keytool(folder, command.toArray(String[]::new));
  }
}
