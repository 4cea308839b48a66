package io.s4sigma.kms.aws;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.AnonymousCredentialsProvider;
import software.amazon.awssdk.awscore.client.builder.AwsClientBuilder;
import software.amazon.awssdk.awscore.client.builder.AwsSyncClientBuilder;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.SdkSystemSetting;
import software.amazon.awssdk.http.SdkHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.kms.KmsClient;
import software.amazon.awssdk.services.sts.StsClient;

/** Builds the SDK's clients: without retries, within a time, and over {@link GuardedHttp}. */
final class Clients {
  private final AwsSettings settings;
  private final Duration timeout;
  private final SdkHttpClient http;

  Clients(AwsSettings settings, Duration timeout) {
    this.settings = settings;
    this.timeout = timeout;
    http = new GuardedHttp(settings, timeout);
  }

  /** Each request brings its own credentials. */
  KmsClient kms() {
    return build(
        KmsClient.builder()
            .region(Region.of(settings.region()))
            .endpointOverride(settings.endpoint()),
        settings.profile());
  }

  StsClient sts() {
    return build(StsClient.builder().region(Region.of(stsRegion())), null);
  }

  /** With no region, the SDK would ask a metadata address, and then STS in the main partition. */
  String stsRegion() {
    return SdkSystemSetting.AWS_REGION
        .getStringValue()
        .filter(region -> !region.isBlank())
        .orElse(settings.region());
  }

  private <B extends AwsClientBuilder<B, C> & AwsSyncClientBuilder<B, C>, C> C build(
      B builder, @Nullable String profile) {
    return builder
        .httpClient(http)
        .credentialsProvider(AnonymousCredentialsProvider.create())
        .overrideConfiguration(
            options ->
                options
                    .defaultProfileName(profile)
                    .apiCallTimeout(timeout)
                    .retryStrategy(AwsRetryStrategy.doNotRetry()))
        .build();
  }
}
