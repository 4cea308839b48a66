package io.s4sigma.kms.aws;

import static io.s4sigma.kafka.S4KmsException.unavailable;

import io.s4sigma.kafka.S4KmsException;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.AwsCredentialsProvider;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.AwsRequestOverrideConfiguration;
import software.amazon.awssdk.core.SdkBytes;
import software.amazon.awssdk.services.kms.KmsClient;

/** Encrypts and decrypts under one key of AWS KMS. */
final class RemoteKey {
  private final String arn;
  private final KmsClient kms;
  private final Credentials credentials;

  /** A no to the last credentials. It stands until AWS gives a clear answer to new ones. */
  private @Nullable S4KmsException denial;

  private RemoteKey(String arn, KmsClient kms, Credentials credentials) {
    this.arn = arn;
    this.kms = kms;
    this.credentials = credentials;
  }

  static RemoteKey open(AwsSettings settings, Duration timeout) throws S4KmsException {
    try {
      Clients clients = new Clients(settings, timeout);
      return new RemoteKey(settings.arn(), clients.kms(), new Credentials(settings, clients));
    } catch (RuntimeException e) {
      throw unavailable(
          "The AWS SDK cannot use its settings. Check the AWS_ variables, and the syntax of the profile files.");
    }
  }

  byte[] encrypt(byte[] dataKey, byte[] associatedData) throws S4KmsException {
    return call(
        "kms:Encrypt",
        signed ->
            kms.encrypt(
                    request ->
                        request
                            .keyId(arn)
                            .plaintext(SdkBytes.fromByteArray(dataKey))
                            .encryptionContext(context(associatedData))
                            .overrideConfiguration(signed))
                .ciphertextBlob());
  }

  byte[] decrypt(byte[] wrapped, byte[] associatedData) throws S4KmsException {
    // Without the key's ARN, KMS would use whichever key the untrusted bytes name.
    return call(
        "kms:Decrypt",
        signed ->
            kms.decrypt(
                    request ->
                        request
                            .keyId(arn)
                            .ciphertextBlob(SdkBytes.fromByteArray(wrapped))
                            .encryptionContext(context(associatedData))
                            .overrideConfiguration(signed))
                .plaintext());
  }

  void close() {
    kms.close();
    credentials.forget();
  }

  private byte[] call(
      String action, Function<AwsRequestOverrideConfiguration, @Nullable SdkBytes> request)
      throws S4KmsException {
    try {
      byte[] result = send(action, request);
      denial = null;
      return result;
    } catch (S4KmsException e) {
      throw e.isRefusal() || denial == null ? e : Failures.stands(denial, e);
    }
  }

  private byte[] send(
      String action, Function<AwsRequestOverrideConfiguration, @Nullable SdkBytes> request)
      throws S4KmsException {
    boolean cached = credentials.mayBeCached();
    AwsCredentialsProvider signer = StaticCredentialsProvider.create(credentials.resolve());
    SdkBytes result;
    try {
      result =
          request.apply(
              AwsRequestOverrideConfiguration.builder().credentialsProvider(signer).build());
    } catch (RuntimeException e) {
      S4KmsException failure = Failures.ofKms(e, action);
      boolean stale = Failures.mayBeStaleCredentials(e);
      if (failure.isRefusal()) {
        denial = stale ? failure : null;
      }
      if (stale) {
        // A role's older sessions can be revoked, and a file's keys replaced, while access remains.
        credentials.forget();
        if (cached) {
          return send(action, request);
        }
      }
      throw failure;
    }
    if (result == null || result.asByteArrayUnsafe().length == 0) {
      throw Failures.unknownAnswer(200);
    }
    return result.asByteArray();
  }

  private static Map<String, String> context(byte[] associatedData) {
    return Map.of("s4sigma-keyring", HexFormat.of().formatHex(associatedData));
  }
}
