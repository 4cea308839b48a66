package io.s4sigma.streams;

import io.s4sigma.cipher.internal.Header;
import io.s4sigma.cipher.internal.Layout;
import io.s4sigma.cli.internal.Failure;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4UnsynchronizedException;
import io.s4sigma.kafka.internal.Lane;
import io.s4sigma.kafka.internal.Opener;
import io.s4sigma.kafka.internal.SchemaPrefixGuard;
import io.s4sigma.kafka.internal.Sealer;
import io.s4sigma.kafka.internal.keys.KeySource;
import io.s4sigma.kafka.internal.settings.Definitions;
import io.s4sigma.kafka.internal.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/** Does the operation to one value. Thread-safe. */
final class Transcoder implements AutoCloseable {
  private static final int SHORTEST_RECORD = 81;
  private static final int KEY_WAIT_MS = 30_000;
  private static final int KEY_RETRY_MS = 500;

  /** How a value is sealed: as the settings ask, and with no less than it had before. */
  private record Style(boolean bindsTopic, boolean bindsKey, boolean clearPrefix) {
    Style with(@Nullable Header before) {
      return before == null
          ? this
          : new Style(
              bindsTopic || before.has(Layout.TOPIC),
              bindsKey || before.has(Layout.KEY),
              clearPrefix || before.prefixed());
    }

    Map<String, String> settings() {
      List<String> bound = new ArrayList<>();
      if (bindsTopic) {
        bound.add("topic");
      }
      if (bindsKey) {
        bound.add("key");
      }
      return Map.of(
          Definitions.BIND,
          String.join(",", bound),
          Definitions.SCHEMA_PREFIX,
          clearPrefix ? "clear" : "encrypt");
    }
  }

  private final Operation operation;
  private final AppSettings settings;
  private final boolean passesPlaintext;
  private final Style asked;
  private final Opener opener;
  private final Predecessors predecessors;
  private final Map<Style, Sealer> sealers = new ConcurrentHashMap<>();

  Transcoder(Operation operation, AppSettings settings, Predecessors predecessors) {
    this.operation = operation;
    this.settings = settings;
    this.predecessors = predecessors;
    Settings s4 = settings.s4();
    passesPlaintext = operation == Operation.DECRYPT && s4.acceptsPlaintext();
    asked = new Style(s4.bindsTopic(), s4.bindsKey(), s4.clearSchemaPrefix());
    // Where there is sealing, s4.bind is about the output. Bound input is checked in any case.
    opener = new Opener(operation.seals() ? settings.s4With(Map.of(Definitions.BIND, "")) : s4);
  }

  void checkWritingKey(String output) {
    if (!operation.seals()) {
      return;
    }
    try {
      KeySource keys = opener.keys();
      if (patiently(keys::current).writers(output).size() != 1) {
        Sealer.writingKey(patiently(keys::refreshed), output);
      }
    } catch (S4SerializationException e) {
      throw notTheRecord(e);
    }
  }

  byte[] transcode(Incoming in, byte[] value, String output, Sessions sessions) throws BadRecord {
    try {
      boolean fresh = operation == Operation.ENCRYPT && isPlain(value);
      byte[] plain = fresh ? value : open(in, value);
      Header header = fresh || !operation.seals() ? null : Header.parse(value);
      if (operation.seals() && asked.clearPrefix() && (header == null || !header.prefixed())) {
        requireNoSchemaHeader(in);
      }
      return operation.seals() ? seal(in, plain, asked.with(header), output, sessions) : plain;
    } catch (S4SerializationException e) {
      switch (e.reason()) {
        case KEYS_UNAVAILABLE, NO_WRITING_KEY, MISCONFIGURED -> throw notTheRecord(e);
        default -> throw BadRecord.of(e);
      }
    }
  }

  private static void requireNoSchemaHeader(Incoming in) throws BadRecord {
    var headers = in.headers().toArray();
    String refusal = SchemaPrefixGuard.refusal(headers, headers.length);
    if (refusal != null) {
      throw new BadRecord("no-schema-prefix", refusal);
    }
  }

  /** Plaintext too short to be a record may start with the magic. Longer, it is a damaged one. */
  private static boolean isPlain(byte[] value) {
    return value.length < SHORTEST_RECORD || !Header.hasMagic(value, 0, value.length);
  }

  private byte[] open(Incoming in, byte[] value) throws BadRecord {
    if (!passesPlaintext && !Header.hasMagic(value, 0, value.length)) {
      throw BadRecord.notEncrypted(operation, value);
    }
    Supplier<byte[]> open = () -> opener.open(in.partition().topic(), value, in.key());
    try {
      return patiently(open);
    } catch (S4UnsynchronizedException e) {
      predecessors.show(opener, in, Header.parse(value));
      return patiently(open);
    }
  }

  private byte[] seal(Incoming in, byte[] plain, Style style, String output, Sessions sessions)
      throws BadRecord {
    if (style.clearPrefix() && (plain.length < Layout.PREFIX_BYTES || plain[0] != 0)) {
      throw new BadRecord(
          "no-schema-prefix",
          "s4.schema.prefix=clear needs values in Confluent's framing. Remove the setting.");
    }
    Sealer sealer =
        sealers.computeIfAbsent(style, it -> new Sealer(settings.s4With(it.settings())));
    Lane lane = sessions.lane(output, style.bindsTopic());
    return patiently(() -> sealer.seal(lane, plain, in.key()));
  }

  /** Waits out a key provider that is briefly down. */
  private static <T> T patiently(Supplier<T> step) {
    long deadline = 0;
    for (boolean first = true; ; first = false) {
      try {
        return step.get();
      } catch (S4SerializationException e) {
        deadline =
            first ? System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(KEY_WAIT_MS) : deadline;
        if (!e.retriable()
            || System.nanoTime() - deadline > 0
            || Thread.currentThread().isInterrupted()) {
          throw e;
        }
        Utils.sleep(KEY_RETRY_MS);
      }
    }
  }

  /** A fault of the setup must stop the application, or every record would be a dead letter. */
  private static Failure notTheRecord(S4SerializationException e) {
    String cause = String.valueOf(e.getMessage());
    return e.retriable()
        ? Failure.unable(cause, "start again when the key provider is back; nothing is lost")
        : Failure.usage(cause, "");
  }

  @Override
  public void close() {
    sealers.values().forEach(Sealer::close);
    opener.close();
    predecessors.close();
  }
}
