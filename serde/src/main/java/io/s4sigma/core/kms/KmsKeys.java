package io.s4sigma.core.kms;

import static java.util.stream.Collectors.joining;

import io.s4sigma.core.keyring.KeyringException;
import io.s4sigma.core.keyring.LockedKeyring;
import io.s4sigma.core.keyring.LockedKeyring.Contents;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/**
 * The KMS keys that the settings name. Nothing else is ever contacted, whatever a file says. One
 * thread at a time locks and opens.
 */
public final class KmsKeys implements AutoCloseable {
  private static final Duration CALL_LIMIT = Duration.ofSeconds(30);

  private final KmsSettings settings;
  private final Duration limit;
  private final Adapters adapters = new Adapters();
  private final Map<String, KmsKey> keys = new ConcurrentHashMap<>();

  /** A key is set up at its first use, which may throw a ConfigException. */
  public KmsKeys(KmsSettings settings) {
    this(settings, CALL_LIMIT);
  }

  KmsKeys(KmsSettings settings, Duration limit) {
    this.settings = settings;
    this.limit = limit;
  }

  public List<String> uris() {
    return settings.uris();
  }

  /** Sets each key up now, without connecting. If that throws, this is closed. */
  public void configureAll() {
    try {
      uris().forEach(this::key);
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /** Checks what can be checked without credentials, or throws a ConfigException. */
  public static void requireAdapters(KmsSettings settings) {
    settings.uris().forEach(new Adapters()::forUri);
  }

  /** Those of our URIs that can open a keyring, or a {@link KeyringException}. */
  public static List<String> usable(LockedKeyring locked, List<String> ours) {
    List<String> usable = ours.stream().filter(locked::isFor).toList();
    if (usable.isEmpty()) {
      throw new KeyringException(
          "It is locked under none of the KMS keys that were named. It claims "
              + String.join(" and ", locked.uris())
              + ". Name one in s4.kms.keys or --kms only if you know it as yours.");
    }
    return usable;
  }

  /**
   * Asks our keys in turn, until one opens the keyring.
   *
   * @param failedBefore is told of the keys that failed, if a later one succeeds
   * @throws KmsFailure if none unwraps the data key
   * @throws KeyringException if the file is wrong
   */
  public Contents open(LockedKeyring locked, Consumer<KmsFailure> failedBefore) {
    List<KmsFailure> failures = new ArrayList<>();
    for (String uri : usable(locked, uris())) {
      try {
        Contents contents = openWith(uri, locked);
        if (!failures.isEmpty()) {
          failedBefore.accept(together(failures));
        }
        return contents;
      } catch (KmsFailure e) {
        failures.add(e);
      }
    }
    throw together(failures);
  }

  /**
   * Has each of our keys that the keyring is locked under open it, and tells of each success at
   * once.
   *
   * @throws KmsFailure of those that did not, at the end
   */
  public void openWithEach(LockedKeyring locked, Consumer<Contents> opened) {
    List<KmsFailure> failures = new ArrayList<>();
    for (String uri : usable(locked, uris())) {
      try {
        opened.accept(openWith(uri, locked));
      } catch (KmsFailure e) {
        failures.add(e);
      }
    }
    if (!failures.isEmpty()) {
      throw together(failures);
    }
  }

  private Contents openWith(String uri, LockedKeyring locked) {
    byte[] dataKey = key(uri).unwrap(locked.wrappedBy(uri), locked.digest()).clone();
    try {
      return locked.open(dataKey);
    } finally {
      Arrays.fill(dataKey, (byte) 0);
    }
  }

  /** Locks a keyring under each of these of our keys, or throws a {@link KmsFailure}. */
  public LockedKeyring lock(Contents contents, List<String> uris) {
    return LockedKeyring.lock(
        contents, uris, (uri, dataKey, associatedData) -> key(uri).wrap(dataKey, associatedData));
  }

  private KmsKey key(String uri) {
    if (!uris().contains(uri)) {
      throw new IllegalArgumentException("That KMS key was not named.");
    }
    return keys.computeIfAbsent(uri, this::configure);
  }

  private KmsKey configure(String uri) {
    Adapters.Adapter adapter = adapters.forUri(uri);
    settings.requireKnown(adapters.names());
    return new KmsKey(uri, adapter.instances(), settings.forKey(uri, adapter.name()), limit);
  }

  private static KmsFailure together(List<KmsFailure> failures) {
    return new KmsFailure(
        failures.stream().map(KmsFailure::getMessage).collect(joining(" ")),
        failures.stream().allMatch(KmsFailure::isRefusal),
        failures.get(0).getCause());
  }

  @Override
  public void close() {
    keys.values().forEach(KmsKey::close);
  }
}
