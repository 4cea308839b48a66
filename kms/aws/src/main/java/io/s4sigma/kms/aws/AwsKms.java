package io.s4sigma.kms.aws;

import io.s4sigma.kafka.S4Kms;
import io.s4sigma.kafka.S4KmsException;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Serves {@code aws-kms://} keys. It is public only for {@link java.util.ServiceLoader}, and loads
 * nothing of the SDK before the first call.
 */
public final class AwsKms implements S4Kms {
  private final Duration timeout;
  private @Nullable AwsSettings settings;
  private @Nullable RemoteKey key;

  public AwsKms() {
    this(Duration.ofSeconds(5));
  }

  AwsKms(Duration timeout) {
    this.timeout = timeout;
  }

  @Override
  public String scheme() {
    return "aws-kms";
  }

  @Override
  public String name() {
    return "aws";
  }

  @Override
  public synchronized void configure(String uri, Map<String, String> settings) {
    this.settings = new AwsSettings(uri, settings);
  }

  @Override
  public byte[] wrap(byte[] dataKey, byte[] associatedData) throws S4KmsException {
    return key().encrypt(dataKey, associatedData);
  }

  @Override
  public byte[] unwrap(byte[] wrapped, byte[] associatedData) throws S4KmsException {
    return key().decrypt(wrapped, associatedData);
  }

  @Override
  public synchronized void close() {
    settings = null;
    if (key != null) {
      key.close();
      key = null;
    }
  }

  private synchronized RemoteKey key() throws S4KmsException {
    if (key == null) {
      key =
          RemoteKey.open(
              Objects.requireNonNull(settings, "The adapter is closed, or was never configured."),
              timeout);
    }
    return key;
  }
}
