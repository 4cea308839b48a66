package io.s4sigma.streams.records;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.core.keys.KeySource;
import io.s4sigma.core.lookback.LookBack;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4UnsynchronizedException;
import io.s4sigma.streams.job.Connection;
import io.s4sigma.streams.job.Operation;
import java.time.Duration;
import java.util.Map;
import java.util.function.Supplier;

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

  public byte[] openHeader(InputRecord in, String name, byte[] stored) throws BadRecord {
    try {
      return KeyFaults.withKeys(
          () -> opener.openHeader(in.partition().topic(), name, stored, in.key()));
    } catch (S4SerializationException e) {
      throw BadRecord.of(e);
    }
  }

  public byte[] open(InputRecord in, byte[] value) throws BadRecord {
    Supplier<byte[]> open = () -> opener.open(in.partition().topic(), value, in.key());
    try {
      try {
        return KeyFaults.withKeys(open);
      } catch (S4UnsynchronizedException e) {
        return KeyFaults.withKeys(
            () -> {
              lookBack(in, Header.parse(value));
              return open.get();
            });
      }
    } catch (S4SerializationException e) {
      throw BadRecord.of(e);
    }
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
