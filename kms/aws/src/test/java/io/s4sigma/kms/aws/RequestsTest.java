package io.s4sigma.kms.aws;

import static io.s4sigma.kms.aws.Calls.DATA_KEY;
import static io.s4sigma.kms.aws.Calls.HASH;
import static io.s4sigma.kms.aws.Calls.assertOutage;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.s4sigma.core.keyring.LockedKeyring;
import io.s4sigma.core.keyring.LockedKeyring.Contents;
import io.s4sigma.core.kms.KmsKeys;
import io.s4sigma.core.kms.KmsSettings;
import io.s4sigma.kafka.S4KmsException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RequestsTest extends Sandbox {
  @Test
  void theDocsHaveEachSettingAndNoOther() throws Exception {
    String page = Files.readString(Path.of("../../docs/reference/settings.md"));
    assertThat(Pattern.compile("`s4\\.kms\\.aws\\.([a-z.]+)`").matcher(page).results())
        .map(found -> found.group(1))
        .hasSameElementsAs(AwsSettings.KNOWN);
  }

  @Test
  void whereKeysAreLimitedNoSettingCanNameTheServer() {
    String uri = "aws-kms://arn:aws:kms:eu-west-1:111122223333:key/k";
    System.setProperty("s4sigma.kms.allowed.keys", uri);
    try {
      assertThatThrownBy(
              () -> new AwsKms().configure(uri, Map.of("endpoint", "http://127.0.0.1:1")))
          .hasMessageContaining("S4_KMS_ALLOWED_KEYS");
    } finally {
      System.clearProperty("s4sigma.kms.allowed.keys");
    }
  }

  @Test
  void bothCallsNameTheKeyAndTheContext() throws Exception {
    AwsKms kms = adapter();
    byte[] hash = {(byte) 0xAB, 1};
    assertThat(kms.wrap(DATA_KEY, hash)).isEqualTo(FaultServer.BLOB);
    assertThat(kms.unwrap(FaultServer.BLOB, hash)).isEqualTo(DATA_KEY);

    assertThat(server.kmsRequests)
        .map(FaultServer.Request::target)
        .containsExactly("TrentService.Encrypt", "TrentService.Decrypt");
    JsonNode encrypt = FaultServer.JSON.readTree(server.kmsRequests.get(0).body());
    JsonNode decrypt = FaultServer.JSON.readTree(server.kmsRequests.get(1).body());
    assertThat(encrypt.get("Plaintext").binaryValue()).isEqualTo(DATA_KEY);
    assertThat(decrypt.get("CiphertextBlob").binaryValue()).isEqualTo(FaultServer.BLOB);
    for (JsonNode request : List.of(encrypt, decrypt)) {
      assertThat(request.get("KeyId").asText()).isEqualTo(ARN);
      assertThat(request.get("EncryptionContext")).hasToString("{\"s4sigma-keyring\":\"ab01\"}");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "aws,eu-west-1,key/mrk-1234abcd",
    "aws-cn,cn-north-1,alias/team/orders_1",
    "aws-us-gov,us-gov-west-1,alias/a",
    "aws-eusc,eusc-de-east-1,key/1"
  })
  void theRegionComesFromTheArnInAnyPartition(String partition, String region, String key)
      throws Exception {
    assertOpens(
        adapter(
            "aws-kms://arn:" + partition + ":kms:" + region + ":111122223333:" + key, Map.of()));
    assertThat(server.lastAuthorization()).contains("/" + region + "/kms/");
  }

  /** Not on moto, which decrypts under no multi-Region key. */
  @Test
  void aReplicaIsAskedToOpenAKeyringThatItsPrimaryLocked() throws Exception {
    String primary = "aws-kms://arn:aws:kms:eu-west-1:111122223333:key/mrk-1234abcd";
    String replica = primary.replace("eu-west-1", "us-east-2");
    Contents contents = new Contents("s4-keyring 1;end".getBytes(UTF_8));
    LockedKeyring locked =
        LockedKeyring.lock(
            contents,
            List.of(primary),
            (uri, dataKey, digest) -> {
              String encoded = Base64.getEncoder().encodeToString(dataKey);
              server.kms = FaultServer.reply(200, "{\"Plaintext\":\"" + encoded + "\"}");
              return FaultServer.BLOB;
            });

    try (KmsKeys keys = new KmsKeys(new KmsSettings(List.of(replica), Map.of()))) {
      assertThat(keys.open(locked, failed -> {}).reveal()).isEqualTo(contents.reveal());
    }

    assertThat(server.kmsRequests).hasSize(1);
    JsonNode request = FaultServer.JSON.readTree(server.kmsRequests.get(0).body());
    assertThat("aws-kms://" + request.get("KeyId").asText()).isEqualTo(replica);
    assertThat(request.get("CiphertextBlob").binaryValue()).isEqualTo(FaultServer.BLOB);
    assertThat(server.lastAuthorization()).contains("/us-east-2/kms/");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SECRET",
        "alias/SECRET",
        "arn:aws:s3:eu-west-1:111122223333:key/SECRET",
        "arn:aws:kms::111122223333:key/SECRET",
        "arn:aws:kms:x.invalid/1:111122223333:key/SECRET",
        "arn:aws:kms:eu-west-1:1:key/SECRET",
        "arn:aws:kms:eu-west-1:111122223333:key/k?SECRET"
      })
  void aMalformedUriIsRefusedWithoutBeingQuoted(String arn) {
    assertRejected("aws-kms://" + arn, Map.of(), "URI is malformed");
  }

  @ParameterizedTest
  @CsvSource({
    "endpoint,SECRET,malformed",
    "endpoint,https://me:SECRET@127.0.0.1,malformed",
    "endpoint,https://127.0.0.1/ SECRET,malformed",
    "endpoint,ftp://127.0.0.1/SECRET,malformed",
    "allow.http,SECRET,neither true nor false",
    "profil,SECRET,Did you mean s4.kms.aws.profile?"
  })
  void aWrongSettingIsRefusedWithoutBeingQuoted(String name, String value, String words) {
    assertRejected(KEY, Map.of(name, value), words);
  }

  @Test
  void theEndpointSettingOutranksTheEnvironment() throws Exception {
    try (FaultServer other = new FaultServer()) {
      assertOpens(adapter(KEY, Map.of("endpoint", other.endpoint())));
      assertThat(server.kmsRequests).isEmpty();
    }
  }

  @Test
  void plainHttpInTheSettingMustBeAllowed() throws Exception {
    assertRejected(
        KEY, Map.of("endpoint", server.seeminglyRemoteEndpoint()), "s4.kms.aws.allow.http=true");
    assertOpens(
        adapter(KEY, Map.of("endpoint", server.seeminglyRemoteEndpoint(), "allow.http", "true")));
  }

  @Test
  void plainHttpFromTheEnvironmentMustBeAllowed() throws Exception {
    System.setProperty("aws.endpointUrl", server.seeminglyRemoteEndpoint());
    assertOutage(() -> adapter().wrap(DATA_KEY, HASH)).contains("s4.kms.aws.allow.http=true");
    assertThat(server.kmsRequests).isEmpty();
    assertOpens(adapter(KEY, Map.of("allow.http", "true")));
  }

  /** In a process of its own, since a variable would outrank the profile. */
  @Test
  @Timeout(120)
  void plainHttpFromAProfileMustBeAllowed() throws Exception {
    Path config =
        Files.writeString(
            folder.resolve("config"),
            "[profile p]\naws_access_key_id=dummy-id\naws_secret_access_key=dummy-secret\nregion=us-east-1\nendpoint_url="
                + server.seeminglyRemoteEndpoint());
    ProcessBuilder builder =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            // Were the profile ignored, the request would still go no further than our server.
            "-Dhttps.proxyHost=127.0.0.1",
            "-Dhttps.proxyPort=" + URI.create(server.endpoint()).getPort(),
            "-cp",
            System.getProperty("java.class.path"),
            WithProfile.class.getName());
    builder.environment().clear();
    builder.environment().put("AWS_EC2_METADATA_DISABLED", "true");
    builder.environment().put("AWS_CONFIG_FILE", config.toString());
    builder.environment().put("AWS_SHARED_CREDENTIALS_FILE", folder.resolve("none").toString());
    Process process = builder.redirectErrorStream(true).start();
    assertThat(new String(process.getInputStream().readAllBytes(), UTF_8))
        .contains("s4.kms.aws.allow.http=true");
    assertThat(server.kmsRequests).isEmpty();
  }

  static final class WithProfile {
    private WithProfile() {}

    public static void main(String[] arguments) throws S4KmsException {
      AwsKms kms = new AwsKms();
      kms.configure(KEY, Map.of("profile", "p"));
      kms.wrap(DATA_KEY, HASH);
    }
  }

  private void assertRejected(String uri, Map<String, String> settings, String words) {
    assertThatThrownBy(() -> adapter(uri, settings))
        .isInstanceOf(ConfigException.class)
        .hasNoCause()
        .hasMessageContaining(words)
        .hasMessageNotContaining("SECRET");
  }
}
