package io.s4sigma.kms.aws;

import static io.s4sigma.kms.aws.Calls.DATA_KEY;
import static io.s4sigma.kms.aws.Calls.HASH;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.kafka.S4Kms;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/**
 * Keeps the SDK to dummy credentials and the test's own server. It uses system properties, which
 * outrank the variables that Maven sets, and which hold in an IDE too.
 */
abstract class Sandbox {
  static final String ARN =
      "arn:aws:kms:eu-west-1:111122223333:key/1234abcd-12ab-34cd-56ef-1234567890ab";
  static final String KEY = "aws-kms://" + ARN;

  @TempDir Path folder;
  FaultServer server;

  private final List<AwsKms> adapters = new ArrayList<>();
  private Properties before;

  @BeforeEach
  void enter() throws IOException {
    server = new FaultServer();
    before = (Properties) System.getProperties().clone();
    System.setProperty("aws.disableEc2Metadata", "true");
    System.setProperty("aws.accessKeyId", "dummy-id");
    System.setProperty("aws.secretAccessKey", "dummy-secret");
    System.setProperty("aws.region", "us-east-1");
    System.setProperty("aws.endpointUrl", server.endpoint());
    System.setProperty("aws.configFile", folder.resolve("config").toString());
    System.setProperty("aws.sharedCredentialsFile", folder.resolve("credentials").toString());
  }

  @AfterEach
  void leave() {
    adapters.forEach(AwsKms::close);
    System.setProperties(before);
    server.close();
  }

  AwsKms adapter() {
    return adapter(KEY, Map.of());
  }

  AwsKms adapter(String uri, Map<String, String> settings) {
    return adapter(uri, settings, Duration.ofSeconds(30));
  }

  AwsKms adapter(String uri, Map<String, String> settings, Duration timeout) {
    AwsKms kms = new AwsKms(timeout);
    kms.configure(uri, settings);
    adapters.add(kms);
    return kms;
  }

  static void hideTheAccessKey() {
    System.setProperty("aws.accessKeyId", "");
  }

  void useWebIdentity() throws IOException {
    hideTheAccessKey();
    System.setProperty(
        "aws.webIdentityTokenFile",
        Files.writeString(folder.resolve("jwt"), "the-web-token").toString());
    System.setProperty("aws.roleArn", "arn:aws:iam::123456789012:role/orders");
  }

  static void assertOpens(S4Kms kms) throws Exception {
    assertThat(kms.unwrap(FaultServer.BLOB, HASH)).isEqualTo(DATA_KEY);
  }
}
