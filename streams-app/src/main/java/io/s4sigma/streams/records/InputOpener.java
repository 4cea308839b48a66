package io.s4sigma.streams.records;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.core.keys.KeySource;
import io.s4sigma.core.lookback.LookBack;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.records.Owner;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.S4UnsynchronizedException;
import io.s4sigma.streams.job.Connection;
import io.s4sigma.streams.job.Operation;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;

/** Opens what is stored, in any order, looking back for values in stream mode. Thread-safe. */
public final class InputOpener implements AutoCloseable {

  private final Settings s4;
  private final Opener opener;
  private final RecordKeyChange recordKeys;
  private final LookBack lookBack;
  private final Duration timeout;

  public InputOpener(Connection connection, boolean requiresBindings) {
    s4 = connection.s4();
    opener = new Opener(s4, requiresBindings);
    recordKeys = new RecordKeyChange(opener);
    // An aborted record synchronizes a reader as well as any other.
    lookBack =
        new LookBack(
            connection.readerSettings("values", Map.of("isolation.level", "read_uncommitted")));
    timeout = connection.timeout().multipliedBy(2);
  }

  /** Whether a value or a named header is plaintext that the operation goes on with. */
  boolean takesAsPlain(Operation operation, InputRecord in, byte[] stored) {
    return switch (operation) {
      case ENCRYPT -> !Header.mayBeRecord(stored);
      case DECRYPT ->
          s4.acceptsPlaintext(in.partition().topic()) && !Header.hasMagic(stored, 0, stored.length);
      case REKEY -> false;
    };
  }

  public RecordKeyChange recordKeys() {
    return recordKeys;
  }

  public Opened openHeader(InputRecord in, String name, byte[] stored) throws BadRecord {
    return open(
        in,
        stored,
        owner ->
            Optional.ofNullable(
                opener.openHeader(in.partition().topic(), name, stored, in.key(), owner)));
  }

  public Opened open(InputRecord in, byte[] value) throws BadRecord {
    String topic = in.partition().topic();
    return open(
        in,
        value,
        owner -> {
          try {
            return Optional.of(opener.open(topic, value, in.key(), owner));
          } catch (S4UnsynchronizedException e) {
            lookBack(in, Header.parse(value));
            return Optional.of(opener.open(topic, value, in.key(), owner));
          }
        });
  }

  /** For what is erased, {@code step} returns nothing or throws. */
  private Opened open(InputRecord in, byte[] stored, Function<Owner, Optional<byte[]>> step)
      throws BadRecord {
    Owner owner = new Owner();
    byte[] plain;
    try {
      plain = KeyFaults.withKeys(() -> step.apply(owner)).orElse(null);
    } catch (Failure e) {
      throw owner.id() != null && !s4.hasPersonStore() ? withoutStore(in) : e;
    } catch (S4SerializationException e) {
      if (e.reason() == Reason.UNKNOWN_KEY && owner.id() != null) {
        throw Failure.unable(
            "the store does not know the personal key %s of the record at %s, which is no erasure"
                .formatted(KeyNames.id(owner.id()), in),
            "it may be another store than the writers', or an old backup. Run the command again with theirs; nothing is lost");
      }
      if (e.reason() != Reason.ERASED) {
        throw BadRecord.of(e);
      }
      plain = null;
    }
    Header header = Header.parse(stored);
    return plain == null
        ? Opened.erased(header, Objects.requireNonNull(owner.id()))
        : Opened.sealed(plain, header, owner.key());
  }

  private static Failure withoutStore(InputRecord in) {
    return Failure.usage(
        "the record at " + in + " is sealed for a person, and no store of personal keys is given",
        "pass --store URL, or set s4.person.store in --command-config");
  }

  private synchronized void lookBack(InputRecord in, Header header) {
    lookBack.synchronizeSession(in.partition(), in.offset(), header, opener, timeout);
  }

  public KeySource keys() {
    return opener.keys();
  }

  @Override
  public synchronized void close() {
    opener.close();
    lookBack.close();
  }
}
