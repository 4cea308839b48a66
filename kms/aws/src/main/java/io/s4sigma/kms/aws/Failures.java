package io.s4sigma.kms.aws;

import static io.s4sigma.kafka.S4KmsException.refused;
import static io.s4sigma.kafka.S4KmsException.unavailable;

import io.s4sigma.kafka.S4KmsException;
import java.io.InterruptedIOException;
import java.net.UnknownHostException;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.exception.ApiCallTimeoutException;
import software.amazon.awssdk.services.sts.model.StsException;

/**
 * Tells a refusal from an outage, and words both. A refusal needs one of AWS's error codes, which a
 * proxy does not send. The SDK's messages have request IDs and the server's text, so none is shown.
 */
final class Failures {
  private static final String DENIED = "AccessDeniedException";
  private static final String UNKNOWN_CALLER = "UnrecognizedClientException";
  private static final String NOT_AUTHORIZED = "NotAuthorized";
  private static final String UNKNOWN_KEY_ID = "InvalidClientTokenId";
  private static final String EXPIRED = "ExpiredTokenException";

  private Failures() {}

  static boolean mayBeStaleCredentials(RuntimeException failure) {
    return failure instanceof AwsServiceException answer
        && Set.of(DENIED, NOT_AUTHORIZED, UNKNOWN_CALLER, UNKNOWN_KEY_ID, EXPIRED)
            .contains(code(answer));
  }

  static S4KmsException ofKms(RuntimeException failure, String action) {
    if (!(failure instanceof AwsServiceException answer)) {
      return noAnswer(failure);
    }
    if (answer.statusCode() / 100 == 4 && code(answer).equals(InvalidState.CODE)) {
      return InvalidState.named(answer.awsErrorDetails().errorMessage()).failure();
    }
    String refusal = answer.statusCode() / 100 == 4 ? refusal(code(answer), action) : null;
    return refusal != null ? refused(refusal) : outage(answer);
  }

  static S4KmsException ofCredentials(RuntimeException failure, String source) {
    StsException answer = cause(failure, StsException.class);
    if (answer != null && answer.statusCode() == 403) {
      if (code(answer).equals("AccessDenied")) {
        return refused(
            "AWS STS denied the role to this process. Check that the role exists, and its trust policy.");
      }
      if (code(answer).equals(UNKNOWN_KEY_ID)) {
        return refused(
            "AWS STS does not know the access key that asks for the role. Check that it is active.");
      }
    }
    ConfigException plainHttp = cause(failure, ConfigException.class);
    return plainHttp != null
        ? plainHttp(plainHttp)
        : unavailable("No AWS credentials could be had. Check " + source + ".");
  }

  static S4KmsException stands(S4KmsException denial, S4KmsException outage) {
    return refused(denial.getMessage() + " Asking again failed. " + outage.getMessage());
  }

  static S4KmsException unknownAnswer(int status) {
    return unavailable(
        "The answer (HTTP "
            + status
            + ") is none that is known from AWS KMS. Check the endpoint, any proxy, and CloudTrail.");
  }

  private static @Nullable String refusal(String code, String action) {
    return switch (code) {
      case DENIED, NOT_AUTHORIZED ->
          "AWS KMS denied access. Check that the key exists, and that its policy and the caller's allow "
              + action
              + ".";
      case UNKNOWN_CALLER, UNKNOWN_KEY_ID ->
          "AWS does not know the access key. Check that it is active, and of an account that may use the key's region.";
      case "DisabledException" -> "The key is disabled. Enable it.";
      case "NotFoundException" -> "AWS KMS has no such key or alias. Check the ARN.";
      case "IncorrectKeyException" ->
          "The keyring was locked under another key. If an alias was moved, point it at the earlier key.";
      case "InvalidCiphertextException" ->
          "AWS KMS cannot decrypt the data key: the keyring was altered. Restore it.";
      case "InvalidKeyUsageException" ->
          "The key is of the wrong kind. Use a symmetric key for encrypting and decrypting.";
      default -> null;
    };
  }

  private static S4KmsException outage(AwsServiceException answer) {
    int status = answer.statusCode();
    if (status / 100 == 3) {
      return unavailable(
          "The server answered with a redirect, which is never followed. Name the right server in s4.kms.aws.endpoint.");
    }
    if (answer.isThrottlingException()) {
      return unavailable("AWS KMS limits the requests. Try again, or raise the account's quota.");
    }
    // These say nothing of what the caller may do.
    return switch (code(answer)) {
      case EXPIRED ->
          unavailable(
              "The AWS credentials have expired. Renew them, or use a role, whose credentials are renewed.");
      case "InvalidSignatureException", "RequestExpired", "RequestTimeTooSkewed" ->
          unavailable(
              "AWS rejected the request's signature. Check this machine's clock, and the secret access key.");
      case "KeyUnavailableException", "DependencyTimeoutException", "KMSInternalException" ->
          unavailable("AWS KMS cannot use the key at present (" + code(answer) + "). Try again.");
      default ->
          status >= 500
              ? unavailable("AWS KMS or a proxy failed (HTTP " + status + "). Try again.")
              : unknownAnswer(status);
    };
  }

  private static S4KmsException noAnswer(RuntimeException failure) {
    ConfigException plainHttp = cause(failure, ConfigException.class);
    if (plainHttp != null) {
      return plainHttp(plainHttp);
    }
    if (Thread.currentThread().isInterrupted()) {
      return unavailable("The call to AWS KMS was interrupted. Try again.");
    }
    if (cause(failure, GuardedHttp.TooLargeException.class) != null) {
      return unavailable(
          "The answer is too large to be AWS KMS's. Check the endpoint and any proxy.");
    }
    if (failure instanceof ApiCallTimeoutException
        || cause(failure, InterruptedIOException.class) != null) {
      return unavailable("AWS KMS did not answer in time. Check the network.");
    }
    if (cause(failure, SSLException.class) != null) {
      return unavailable(
          "TLS with AWS KMS failed. Check the endpoint, and that Java trusts its certificate.");
    }
    if (cause(failure, UnknownHostException.class) != null) {
      return unavailable(
          "The host name of AWS KMS is unknown. Check the ARN's region, the endpoint and the DNS.");
    }
    return unavailable(
        "No usable answer came from AWS KMS. Check the endpoint, any proxy, and the network.");
  }

  private static S4KmsException plainHttp(ConfigException rule) {
    return unavailable(
        "An AWS variable or profile names an endpoint without TLS. " + rule.getMessage());
  }

  private static String code(AwsServiceException answer) {
    return answer.awsErrorDetails() == null
        ? ""
        : Objects.requireNonNullElse(answer.awsErrorDetails().errorCode(), "");
  }

  private static <T extends Throwable> @Nullable T cause(Throwable failure, Class<T> kind) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .limit(16)
        .filter(kind::isInstance)
        .map(kind::cast)
        .findFirst()
        .orElse(null);
  }
}
