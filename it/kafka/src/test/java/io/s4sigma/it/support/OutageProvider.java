package io.s4sigma.it.support;

import io.s4sigma.kafka.S4KeyProvider;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** Gives a test's keyring, except while the test has taken it down. */
public final class OutageProvider implements S4KeyProvider {
  private static final Map<Path, AtomicInteger> REFUSED = new ConcurrentHashMap<>();

  private Path path;

  /** Changes for {@link Clients#with}, to a source that is read only when a key is needed. */
  public static Object[] settings(TestKeyring keyring) {
    return new Object[] {
      "s4.keyring.path",
      null,
      "s4.key.provider",
      OutageProvider.class.getName(),
      "s4.key.provider.path",
      keyring.path().toString(),
      "s4.keyring.reload.ms",
      3_600_000
    };
  }

  /** Begins an outage, and returns its count of refused calls. */
  public static AtomicInteger down(TestKeyring keyring) {
    return REFUSED.computeIfAbsent(keyring.path(), unused -> new AtomicInteger());
  }

  public static void up(TestKeyring keyring) {
    REFUSED.remove(keyring.path());
  }

  @Override
  public void configure(Map<String, ?> settings) {
    path = Path.of(settings.get("path").toString());
  }

  @Override
  public String keyring() throws IOException {
    AtomicInteger refused = REFUSED.get(path);
    if (refused != null) {
      refused.incrementAndGet();
      throw new IOException("down");
    }
    return Files.readString(path);
  }
}
