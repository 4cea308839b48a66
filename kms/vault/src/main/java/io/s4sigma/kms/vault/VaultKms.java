package io.s4sigma.kms.vault;

import io.s4sigma.kafka.S4Kms;
import io.s4sigma.kafka.S4KmsException;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Serves {@code hcvault://} keys. It is public only for {@link java.util.ServiceLoader}. */
public final class VaultKms implements S4Kms {
  private final Map<String, String> environment;
  private final Duration timeout;
  private final Ticker ticker;
  private volatile @Nullable Transit transit;

  public VaultKms() {
    this(System.getenv(), Duration.ofSeconds(5), System::nanoTime);
  }

  VaultKms(Map<String, String> environment, Duration timeout, Ticker ticker) {
    this.environment = environment;
    this.timeout = timeout;
    this.ticker = ticker;
  }

  @Override
  public String scheme() {
    return "hcvault";
  }

  @Override
  public String name() {
    return "vault";
  }

  @Override
  public void configure(String uri, Map<String, String> settings) {
    KeyUri key = KeyUri.parse(uri);
    VaultSettings read = new VaultSettings(key, settings, environment);
    Login login = read.login();
    VaultHttp http = new VaultHttp(key.server(), read.namespace(), read.tls(), timeout);
    transit = new Transit(key, new Caller(http, login, ticker));
  }

  @Override
  public byte[] wrap(byte[] dataKey, byte[] associatedData) throws S4KmsException {
    return configured().encrypt(dataKey, associatedData);
  }

  @Override
  public byte[] unwrap(byte[] wrapped, byte[] associatedData) throws S4KmsException {
    return configured().decrypt(wrapped, associatedData);
  }

  @Override
  public void close() {
    Transit open = transit;
    transit = null;
    if (open != null) {
      open.close();
    }
  }

  private Transit configured() {
    return Objects.requireNonNull(transit, "The adapter is closed, or was never configured.");
  }
}
