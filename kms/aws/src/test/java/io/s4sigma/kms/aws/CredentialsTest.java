package io.s4sigma.kms.aws;

import static io.s4sigma.kms.aws.Calls.DATA_KEY;
import static io.s4sigma.kms.aws.Calls.HASH;
import static io.s4sigma.kms.aws.Calls.assertOutage;
import static io.s4sigma.kms.aws.Calls.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CredentialsTest extends Sandbox {
  private static final String ROLE_PROFILE =
      """
      [profile base]
      aws_access_key_id = base-id
      aws_secret_access_key = dummy-secret
      [profile role]
      role_arn = arn:aws:iam::123456789012:role/orders
      source_profile = base
      """;

  @Test
  void sourcesAreTriedInTheUsualOrder() throws Exception {
    hideTheAccessKey();
    assertOutage(() -> adapter().wrap(DATA_KEY, HASH)).contains("No AWS credentials", "has a role");
    System.setProperty("aws.containerCredentialsFullUri", server.endpoint() + "/container");
    assertSignsAs(adapter(), "container-id");
    writeKeys("default", "profile-id");
    assertSignsAs(adapter(), "profile-id");
    useWebIdentity();
    assertSignsAs(adapter(), "session-1");
    System.setProperty("aws.accessKeyId", "property-id");
    assertSignsAs(adapter(), "property-id");
  }

  @Test
  void theProfileSettingOutranksEverySource() throws Exception {
    AwsKms kms = adapter(KEY, Map.of("profile", "mine"));
    assertOutage(() -> kms.wrap(DATA_KEY, HASH)).contains("s4.kms.aws.profile");
    writeKeys("mine", "my-id");
    assertSignsAs(kms, "my-id");
  }

  @Test
  void aDamagedProfileFileIsAnOutageUntilItIsMended() throws Exception {
    Files.writeString(folder.resolve("credentials"), "[mine\nSECRET");
    AwsKms kms = adapter(KEY, Map.of("profile", "mine"));
    assertOutage(() -> kms.wrap(DATA_KEY, HASH)).contains("profile files").doesNotContain("SECRET");
    writeKeys("mine", "my-id");
    assertSignsAs(kms, "my-id");
  }

  @Test
  void aWebIdentityIsExchangedOnceEvenWithoutARegion() throws Exception {
    useWebIdentity();
    System.setProperty("aws.region", "");
    AwsKms kms = adapter();
    assertSignsAs(kms, "session-1");
    assertSignsAs(kms, "session-1");
    assertThat(server.stsRequests)
        .singleElement()
        .asString()
        .contains("WebIdentityToken=the-web-token");
  }

  @Test
  void aProfilesRoleIsAssumedInTheKeysRegionUnlessOneIsSet() throws Exception {
    Files.writeString(folder.resolve("config"), ROLE_PROFILE);
    assertSignsAs(adapter(KEY, Map.of("profile", "role")), "session-1");
    System.setProperty("aws.region", "");
    assertSignsAs(adapter(KEY, Map.of("profile", "role")), "session-2");
    Files.writeString(folder.resolve("config"), ROLE_PROFILE + "region = ap-south-1");
    assertSignsAs(adapter(KEY, Map.of("profile", "role")), "session-3");
    assertThat(server.stsRequests)
        .map(request -> request.authorization().split("/", -1)[2])
        .containsExactly("us-east-1", "eu-west-1", "ap-south-1");
  }

  @ParameterizedTest
  @CsvSource({
    "500,InternalFailure",
    "400,IDPCommunicationError",
    "400,InvalidIdentityToken",
    "400,ExpiredTokenException",
    "403,Forbidden"
  })
  void aFailingSourceIsAnOutageAndNoOtherIdentityStandsIn(int status, String code)
      throws Exception {
    useWebIdentity();
    writeKeys("default", "the-nodes-id");
    server.sts = FaultServer.stsError(status, code);
    AwsKms kms = adapter();
    assertOutage(() -> kms.wrap(DATA_KEY, HASH)).contains("AWS_WEB_IDENTITY_TOKEN_FILE");
    assertThat(server.kmsRequests).isEmpty();
    server.sts = server::answerAsSts;
    assertSignsAs(kms, "session-2");
  }

  @ParameterizedTest
  @CsvSource({"AccessDenied,trust policy", "InvalidClientTokenId,access key"})
  void aDeniedRoleIsARefusal(String code, String words) throws Exception {
    useWebIdentity();
    Files.writeString(folder.resolve("config"), ROLE_PROFILE);
    server.sts = FaultServer.stsError(403, code);
    assertRefused(() -> adapter().wrap(DATA_KEY, HASH)).contains(words);
    assertRefused(() -> adapter(KEY, Map.of("profile", "role")).wrap(DATA_KEY, HASH))
        .contains(words);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"AccessDeniedException", "UnrecognizedClientException", "ExpiredTokenException"})
  void aStaleSessionIsReplacedWithinTheCall(String code) throws Exception {
    useWebIdentity();
    AwsKms kms = adapter();
    assertSignsAs(kms, "session-1");
    server.kms =
        exchange -> {
          server.kms = FaultServer::answerAsKms;
          FaultServer.kmsError(400, code).handle(exchange);
        };
    assertSignsAs(kms, "session-2");
  }

  @Test
  void aNewSessionThatIsDeniedTooIsARefusal() throws Exception {
    useWebIdentity();
    AwsKms kms = adapter();
    assertOpens(kms);
    server.kms = FaultServer.kmsError(400, "AccessDeniedException");
    assertRefused(() -> kms.wrap(DATA_KEY, HASH)).contains("kms:Encrypt");
    assertThat(server.stsRequests).hasSize(2);
  }

  @Test
  void aDenialStandsUntilFreshCredentialsGetAYes() throws Exception {
    useWebIdentity();
    AwsKms kms = adapter();
    assertOpens(kms);
    server.kms = FaultServer.kmsError(400, "AccessDeniedException");
    server.sts = FaultServer.stsError(500, "InternalFailure");
    for (int i = 0; i < 2; i++) {
      assertRefused(() -> kms.unwrap(FaultServer.BLOB, HASH))
          .contains("denied access", "No AWS credentials");
    }
    server.kms = FaultServer::answerAsKms;
    server.sts = server::answerAsSts;
    assertOpens(kms);
    server.kms = FaultServer.kmsError(500, "KMSInternalException");
    assertOutage(() -> kms.unwrap(FaultServer.BLOB, HASH));
  }

  @Test
  void aDenialStandsIfKmsFailsAtTheFreshCredentials() throws Exception {
    AwsKms kms = adapter();
    assertOpens(kms);
    server.kms =
        exchange -> {
          server.kms = FaultServer.kmsError(400, "ThrottlingException");
          FaultServer.kmsError(400, "AccessDeniedException").handle(exchange);
        };
    assertRefused(() -> kms.unwrap(FaultServer.BLOB, HASH)).contains("denied access", "quota");
  }

  @Test
  void anExpiredSessionThatCannotBeReplacedIsAnOutage() throws Exception {
    useWebIdentity();
    AwsKms kms = adapter();
    assertOpens(kms);
    server.kms = FaultServer.kmsError(400, "ExpiredTokenException");
    server.sts = FaultServer.stsError(500, "InternalFailure");
    assertOutage(() -> kms.unwrap(FaultServer.BLOB, HASH)).contains("No AWS credentials");
  }

  @Test
  void plainHttpToStsMustBeAllowed() throws Exception {
    useWebIdentity();
    Files.writeString(folder.resolve("config"), ROLE_PROFILE);
    System.setProperty("aws.endpointUrlSts", server.seeminglyRemoteEndpoint());
    assertOutage(() -> adapter().wrap(DATA_KEY, HASH)).contains("allow.http");
    assertOutage(() -> adapter(KEY, Map.of("profile", "role")).wrap(DATA_KEY, HASH))
        .contains("allow.http");
    assertThat(server.stsRequests).isEmpty();
  }

  private void writeKeys(String profile, String id) throws IOException {
    Files.writeString(
        folder.resolve("credentials"),
        "[" + profile + "]\naws_access_key_id=" + id + "\naws_secret_access_key=dummy-secret\n");
  }

  private void assertSignsAs(AwsKms kms, String id) throws Exception {
    assertOpens(kms);
    assertThat(server.lastAuthorization()).contains("Credential=" + id + "/");
  }
}
