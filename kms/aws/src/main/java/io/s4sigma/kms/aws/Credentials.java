package io.s4sigma.kms.aws;

import io.s4sigma.kafka.S4KmsException;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.AwsCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentialsProvider;
import software.amazon.awssdk.auth.credentials.AwsCredentialsProviderChain;
import software.amazon.awssdk.auth.credentials.ContainerCredentialsProvider;
import software.amazon.awssdk.auth.credentials.EnvironmentVariableCredentialsProvider;
import software.amazon.awssdk.auth.credentials.InstanceProfileCredentialsProvider;
import software.amazon.awssdk.auth.credentials.ProfileCredentialsProvider;
import software.amazon.awssdk.auth.credentials.SystemPropertyCredentialsProvider;
import software.amazon.awssdk.core.SdkSystemSetting;
import software.amazon.awssdk.profiles.ProfileFile;
import software.amazon.awssdk.profiles.ProfileFileSystemSetting;
import software.amazon.awssdk.services.sts.StsClient;
import software.amazon.awssdk.services.sts.auth.StsWebIdentityTokenFileCredentialsProvider;
import software.amazon.awssdk.utils.SdkAutoCloseable;

/**
 * Takes credentials from the first source that is set up, in the order of the SDK's chain. The
 * chain itself goes on when a source fails. While STS is down, a pod would then act as its node, be
 * denied, and take an outage for a refusal.
 */
final class Credentials {
  private static final List<String> PROFILE_SOURCES =
      List.of(
          "aws_access_key_id",
          "role_arn",
          "credential_process",
          "sso_session",
          "sso_start_url",
          "login_session");

  /** A provider, how a message names it, and the client that it needs. */
  private record Source(String name, AwsCredentialsProvider provider, @Nullable StsClient sts) {
    Source(String name, AwsCredentialsProvider provider) {
      this(name, provider, null);
    }

    void close() {
      if (provider instanceof SdkAutoCloseable closeable) {
        closeable.close();
      }
      if (sts != null) {
        sts.close();
      }
    }
  }

  private final AwsSettings settings;
  private final Clients clients;

  // Atomic, since close may come during a call.
  private final AtomicReference<@Nullable Source> current = new AtomicReference<>();

  Credentials(AwsSettings settings, Clients clients) {
    this.settings = settings;
    this.clients = clients;
  }

  boolean mayBeCached() {
    return current.get() != null;
  }

  AwsCredentials resolve() throws S4KmsException {
    Source source = current.get();
    try {
      if (source == null) {
        source = choose();
        current.set(source);
      }
      return source.provider().resolveCredentials();
    } catch (RuntimeException e) {
      forget();
      throw Failures.ofCredentials(
          e, source == null ? "the AWS_ variables and the profile files" : source.name());
    }
  }

  /** Closes the source, so that the next call looks afresh. */
  void forget() {
    Source source = current.getAndSet(null);
    if (source != null) {
      source.close();
    }
  }

  private Source choose() {
    String named = settings.profile();
    if (named != null) {
      return profile("the profile in s4.kms.aws.profile", named, ProfileFile.defaultProfileFile());
    }
    if (isSet(SdkSystemSetting.AWS_ACCESS_KEY_ID)
        && isSet(SdkSystemSetting.AWS_SECRET_ACCESS_KEY)) {
      return new Source(
          "AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY",
          AwsCredentialsProviderChain.builder()
              .addCredentialsProvider(SystemPropertyCredentialsProvider.create())
              .addCredentialsProvider(EnvironmentVariableCredentialsProvider.create())
              .build());
    }
    if (isSet(SdkSystemSetting.AWS_WEB_IDENTITY_TOKEN_FILE)
        && isSet(SdkSystemSetting.AWS_ROLE_ARN)) {
      StsClient sts = clients.sts();
      return new Source(
          "AWS_WEB_IDENTITY_TOKEN_FILE, AWS_ROLE_ARN and the way to STS",
          StsWebIdentityTokenFileCredentialsProvider.builder().stsClient(sts).build(),
          sts);
    }
    ProfileFile files = ProfileFile.defaultProfileFile();
    String usual = ProfileFileSystemSetting.AWS_PROFILE.getStringValueOrThrow();
    if (PROFILE_SOURCES.stream().anyMatch(property -> has(files, usual, property))) {
      return profile("the profile in AWS_PROFILE, or else the default one", usual, files);
    }
    if (isSet(SdkSystemSetting.AWS_CONTAINER_CREDENTIALS_RELATIVE_URI)
        || isSet(SdkSystemSetting.AWS_CONTAINER_CREDENTIALS_FULL_URI)) {
      return new Source(
          "the container's role and its agent", ContainerCredentialsProvider.builder().build());
    }
    return new Source(
        "that this process has a role, a profile, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY",
        InstanceProfileCredentialsProvider.builder().build());
  }

  private Source profile(String description, String name, ProfileFile files) {
    ProfileFile used = has(files, name, "role_arn") ? preparedForSts(files) : files;
    return new Source(
        description,
        ProfileCredentialsProvider.builder().profileFile(used).profileName(name).build());
  }

  /**
   * For a profile's role the SDK builds its own STS client, so check its endpoint and give it a
   * region.
   */
  private ProfileFile preparedForSts(ProfileFile files) {
    try (StsClient alike = clients.sts()) {
      alike.serviceClientConfiguration().endpointOverride().ifPresent(settings::requireSafe);
    }
    String regions =
        files.profiles().keySet().stream()
            .map(name -> "[" + name + "]\nregion = " + clients.stsRegion() + "\n")
            .collect(Collectors.joining());
    ProfileFile defaults =
        ProfileFile.builder().type(ProfileFile.Type.CREDENTIALS).content(regions).build();
    return ProfileFile.aggregator().addFile(files).addFile(defaults).build();
  }

  private static boolean has(ProfileFile files, String name, String property) {
    return files.profile(name).flatMap(profile -> profile.property(property)).isPresent();
  }

  private static boolean isSet(SdkSystemSetting setting) {
    return setting.getStringValue().filter(value -> !value.isBlank()).isPresent();
  }
}
