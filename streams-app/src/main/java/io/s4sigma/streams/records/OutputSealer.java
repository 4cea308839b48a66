package io.s4sigma.streams.records;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.core.records.People;
import io.s4sigma.core.records.RollingSession;
import io.s4sigma.core.records.SchemaPrefixGuard;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.streams.job.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Seals as the settings ask, and with the record key or prefix that the input had. Thread-safe. */
final class OutputSealer implements AutoCloseable {
  private record Style(boolean bindsTopic, boolean bindsKey, boolean clearPrefix) {
    Style with(@Nullable Header before) {
      return before == null
          ? this
          : new Style(
              bindsTopic, bindsKey || before.has(Layout.KEY), clearPrefix || before.prefixed());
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

  private final Connection connection;
  private final Style asked;
  private final Map<Style, Sealer> sealers = new ConcurrentHashMap<>();

  OutputSealer(Connection connection) {
    this.connection = connection;
    Settings s4 = connection.s4();
    asked = new Style(!s4.bindsNothing(), s4.bindsKey(), s4.clearSchemaPrefix());
  }

  People people() {
    return sealer(asked).people();
  }

  byte[] value(
      InputRecord in, Opened value, @Nullable PersonalKey person, Target to, RollingSession session)
      throws BadRecord {
    byte[] plain = value.plain();
    Header before = value.header();
    if (asked.clearPrefix() && (before == null || !before.prefixed())) {
      requireNoSchemaHeader(in);
    }
    Style style = asked.with(before);
    if (style.clearPrefix() && (plain.length < Layout.PREFIX_BYTES || plain[0] != 0)) {
      throw new BadRecord(
          "no-schema-prefix",
          "s4.schema.prefix=clear needs values in Confluent's framing. Remove the setting.");
    }
    return seal(style, sealer -> sealer.seal(session, plain, to.key(), person));
  }

  /** It is bound as the value is, and as it was itself. Either may have been plain. */
  byte[] header(
      String name, Opened header, @Nullable Header value, @Nullable PersonalKey person, Target to)
      throws BadRecord {
    return seal(
        asked.with(value).with(header.header()),
        sealer -> sealer.sealHeader(to.topic(), name, header.plain(), to.key(), person));
  }

  private static void requireNoSchemaHeader(InputRecord in) throws BadRecord {
    var headers = in.headers().toArray();
    String refusal = SchemaPrefixGuard.refusal(headers, headers.length);
    if (refusal != null) {
      throw new BadRecord("no-schema-prefix", refusal);
    }
  }

  private Sealer sealer(Style style) {
    return sealers.computeIfAbsent(
        style, it -> Sealer.beforeRouting(connection.s4With(it.settings())));
  }

  private byte[] seal(Style style, Function<Sealer, byte[]> step) throws BadRecord {
    Sealer sealer = sealer(style);
    try {
      return KeyFaults.withKeys(() -> step.apply(sealer));
    } catch (S4SerializationException e) {
      throw BadRecord.of(e);
    }
  }

  @Override
  public void close() {
    sealers.values().forEach(Sealer::close);
  }
}
