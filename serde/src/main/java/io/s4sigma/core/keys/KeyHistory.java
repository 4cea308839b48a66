package io.s4sigma.core.keys;

import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.Secret;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What this process remembers of one file or provider: the keys that left it, its record-key
 * secrets, and its first join secret. All its clients share that, whatever their other settings,
 * and it outlasts them.
 */
final class KeyHistory {
  static final int MAX_UNUSED = 1024;

  /** Those without a user stand in the order in which they lost the last. */
  private static final Map<Object, KeyHistory> ALL = new LinkedHashMap<>();

  /** A keyring's text, and its place among all that were read from the source. */
  static final class Version {
    final String text;
    private final long number;

    private Version(String text, long number) {
      this.text = text;
      this.number = number;
    }
  }

  final KeptSecrets recordKeySecrets = new KeptSecrets();

  private final @Nullable Object source;
  private final RemovedKeys removed = new RemovedKeys();
  private final Lock reading = new ReentrantLock(true);
  private volatile @Nullable Secret join;
  private volatile long lastNoted;
  private long lastRead;
  private int users;

  private KeyHistory(@Nullable Object source) {
    this.source = source;
  }

  /** Takes a {@link KeyringLoader#identity}. */
  static KeyHistory acquire(@Nullable Object source) {
    synchronized (ALL) {
      KeyHistory history =
          source == null ? new KeyHistory(null) : ALL.computeIfAbsent(source, KeyHistory::new);
      history.users++;
      return history;
    }
  }

  void release() {
    synchronized (ALL) {
      if (--users > 0 || source == null) {
        return;
      }
      ALL.remove(source);
      if (lastNoted > 0) {
        ALL.put(source, this);
      }
      List<KeyHistory> unused = ALL.values().stream().filter(each -> each.users == 0).toList();
      if (unused.size() > MAX_UNUSED) {
        ALL.remove(unused.get(0).source);
      }
    }
  }

  /** Clients read in turn. Otherwise a slow one's text could pass for the removal of a new key. */
  Version read(Supplier<String> load) {
    try {
      reading.lockInterruptibly();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Its last client has closed.");
    }
    try {
      return new Version(load.get(), ++lastRead);
    } finally {
      reading.unlock();
    }
  }

  /** Call it before the keyring is used. The KMS may open versions in another order. */
  synchronized void note(Version version, Keyring keyring) {
    List<Long> ids = keyring.entries().stream().map(entry -> entry.key().id()).toList();
    if (version.number > lastNoted) {
      lastNoted = version.number;
      removed.note(ids);
    } else {
      removed.noteOlderKeys(ids);
    }
    recordKeySecrets.keep(keyring.recordKeySecrets());
    if (join == null) {
      join = keyring.join();
    }
  }

  Set<Long> removedKeys() {
    return removed.ids();
  }

  @Nullable Secret join() {
    return join;
  }
}
