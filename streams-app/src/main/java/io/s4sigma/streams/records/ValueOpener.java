package io.s4sigma.streams.records;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.core.keys.KeySource;
import io.s4sigma.core.lookback.LookBack;
import io.s4sigma.core.records.Opener;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4UnsynchronizedException;
import io.s4sigma.streams.job.Connection;
import java.time.Duration;
import java.util.Map;
import java.util.function.Supplier;

/** Opens stored values in any order, looking back for those in stream mode. Thread-safe. */
final class ValueOpener implements AutoCloseable {

  private final Opener opener;
  private final LookBack lookBack;
  private final Duration timeout;

  ValueOpener(Connection connection, boolean requiresBindings) {
    opener = new Opener(connection.s4(), requiresBindings);
    // An aborted record synchronizes a reader as well as any other.
    lookBack =
        new LookBack(
            connection.readerSettings("values", Map.of("isolation.level", "read_uncommitted")));
    timeout = connection.timeout().multipliedBy(2);
  }

  byte[] open(InputRecord in, byte[] value) throws BadRecord {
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

  KeySource keys() {
    return opener.keys();
  }

  @Override
  public synchronized void close() {
    opener.close();
    lookBack.close();
  }
}
