package io.s4sigma.streams.records;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cli.scan.EmbeddedRecord;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keys.KeySource;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.streams.job.Job;
import io.s4sigma.streams.job.Operation;
import io.s4sigma.streams.job.Progress;
import io.s4sigma.streams.job.TopicRule;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a copy from handing data to the holders of a key for other topics, and tells the user which
 * keys it reads and writes. Thread-safe.
 */
public final class KeyGuard {
  private record Change(long read, long written) {}

  private final Job job;
  private final KeySource keys;
  private final Progress progress;
  private final KeyUse read;
  private final KeyUse written;
  private final Set<Change> allowed = ConcurrentHashMap.newKeySet();

  KeyGuard(Job job, KeySource keys, Progress progress) {
    this.job = job;
    this.keys = keys;
    this.progress = progress;
    read = new KeyUse(keys);
    written = new KeyUse(keys);
  }

  /** The key that writes an input's output, or a {@link Failure}. */
  public KeyEntry writingKey(String input) {
    String output = job.output(input);
    return KeyFaults.withKeys(
        () -> {
          Keyring keyring =
              keys.current().writers(output).size() == 1 ? keys.current() : keys.refreshed();
          Sealer.writingKey(keyring, output);
          return keyring.writers(output).get(0);
        });
  }

  /** Refuses an output whose key cannot seal for a person. */
  public void requireFormatForPeople(String input) {
    KeyEntry writing = writingKey(input);
    if (!writing.format().hasInnerLayer()) {
      throw Failure.usage(
          "%s is written under %s, which cannot seal for a person, so no erasure would reach the copy"
              .formatted(job.output(input), KeyUse.name(writing)),
          "rotate to a key from 's4 keys add --format %d'".formatted(Format.NEWEST.version()));
    }
  }

  public Keyring keyring() {
    return KeyFaults.withKeys(keys::current);
  }

  /** Refuses what can be foreseen, before a record is read. */
  public void checkStart(List<String> inputs) {
    Set<Long> unused = new HashSet<>(job.namedKeys());
    if (job.operation().seals()) {
      inputs.forEach(input -> unused.remove(writingKey(input).key().id()));
    }
    if (!unused.isEmpty()) {
      throw Failure.usage(
          "--to-key %s writes no output topic".formatted(KeyNames.id(unused.iterator().next())),
          "the option confirms the keyring's choice; 's4 keys list FILE' shows the writing keys");
    }
    if (job.operation() == Operation.REKEY) {
      for (String input : inputs) {
        keys.current().writers(input).forEach(key -> checkReach(input, key, writingKey(input)));
      }
    }
  }

  /** Call it for each value before its copy is sent. A null header stands for plaintext. */
  void check(String input, @Nullable Header before, @Nullable Header after) {
    checkHeader(input, before, after);
    if (before == null) {
      read.plain();
    }
    if (after == null) {
      written.plain();
    }
  }

  /** The same for a record's header, of which plain ones are not worth a mention. */
  void checkHeader(String input, @Nullable Header before, @Nullable Header after) {
    if (before != null && after != null) {
      Change change = new Change(before.keyId(), after.keyId());
      if (!allowed.contains(change)) {
        allow(input, change);
      }
    }
    if (before != null) {
      read.sealed(before);
    }
    if (after != null) {
      written.sealed(after);
    }
  }

  /**
   * Only the outside of a value or header changes. Encrypted fields in it go on needing their keys,
   * which whoever runs rekey or decrypt may be about to remove. A key that the keyring lacks is
   * another's concern. They also go on needing the stored record key, if they are bound to it.
   */
  void checkInside(InputRecord in, byte[] plain, @Nullable Header after, Target to) {
    boolean retiresKeys = job.operation() != Operation.ENCRYPT;
    if (!retiresKeys && !to.placement().moves()) {
      return;
    }
    for (EmbeddedRecord part : EmbeddedRecord.allIn(plain)) {
      if (to.placement().moves() && part.header().has(Layout.KEY)) {
        throw Failure.usage(
            "the record at %s has encrypted fields or other parts that are bound to its stored record key. %s stores that key differently, so they would never open there"
                .formatted(in, to.topic()),
            "read the topic with the field serde or Connect, and write it to the new one with the same");
      }
      long id = part.header().keyId();
      KeyEntry key = keyring().find(id);
      if (retiresKeys
          && key != null
          && !job.keptKeys().contains(id)
          && (after == null || after.keyId() != id)) {
        throw Failure.usage(
            "the record at %s has encrypted fields or other parts under %s. %s changes only whole values, so the copy would still need that key"
                .formatted(in, KeyUse.name(key), job.operation()),
            "to go on and keep the key, pass --keep-key %s. To change the fields, use the field serde or Connect"
                .formatted(key.key()));
      }
    }
  }

  private synchronized void allow(String input, Change change) {
    KeyEntry from = keys.current().find(change.read);
    KeyEntry to = keys.current().find(change.written);
    if (from == null || to == null) {
      throw Failure.unable("a key was removed while it was in use", "run the command again");
    }
    checkReach(input, from, to);
    if (!allowed.add(change)) {
      return;
    }
    if (change.read == change.written) {
      progress.say("records under %s stay under it".formatted(KeyUse.name(to)));
    } else {
      progress.say("moving records from %s to %s".formatted(KeyUse.name(from), KeyUse.name(to)));
    }
  }

  private void checkReach(String input, KeyEntry from, KeyEntry to) {
    if (reachesFurther(to, from, job.rule(), input) && !job.namedKeys().contains(to.key().id())) {
      throw Failure.usage(
          "%s would go from %s to %s, which the readers of other topics may hold"
              .formatted(input, KeyUse.name(from), KeyUse.name(to)),
          "give %s a key of its own, with 's4 keys add FILE --topics %s' and 's4 keys activate', or confirm this one with --to-key %s"
              .formatted(job.output(input), job.output(input), to.key()));
    }
  }

  /**
   * Whether the new key is for any topic that is neither one of the old key's, nor the copy of one.
   * As text, a pattern's star is matched only by a star, which then covers all that it can be.
   */
  static boolean reachesFurther(KeyEntry next, KeyEntry old, TopicRule rule, String input) {
    if (next.patterns().isEmpty()) {
      return !old.patterns().isEmpty();
    }
    for (String pattern : next.patterns()) {
      String source = rule.input(pattern);
      // The old key has opened the input, if only under an alias.
      boolean copied = source != null && (source.equals(input) || old.covers(source));
      if (!copied && !old.covers(pattern)) {
        return true;
      }
    }
    return false;
  }

  public void report() {
    progress.say("read: " + read + "; written: " + written);
  }
}
