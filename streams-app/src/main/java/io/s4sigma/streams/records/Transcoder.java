package io.s4sigma.streams.records;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.records.RollingSession;
import io.s4sigma.core.records.SchemaPrefixGuard;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.streams.job.Connection;
import io.s4sigma.streams.job.Job;
import io.s4sigma.streams.job.Operation;
import io.s4sigma.streams.job.Progress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Does the operation to one value. Thread-safe. */
public final class Transcoder implements AutoCloseable {
  /** How a value is sealed: as the settings ask, and with the record key or prefix that it had. */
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

  private final Operation operation;
  private final Connection connection;
  private final Settings s4;
  private final Style asked;
  private final ValueOpener opener;
  private final KeyGuard guard;
  private final Map<Style, Sealer> sealers = new ConcurrentHashMap<>();

  public Transcoder(Job job, Connection connection, Progress progress) {
    this.operation = job.operation();
    this.connection = connection;
    s4 = connection.s4();
    asked = new Style(!s4.bindsNothing(), s4.bindsKey(), s4.clearSchemaPrefix());
    // Where there is sealing, s4.bind is about the output. Bound input is checked in any case.
    opener = new ValueOpener(connection, !operation.seals());
    guard = new KeyGuard(job, opener.keys(), progress);
  }

  public KeyGuard guard() {
    return guard;
  }

  public byte[] transcode(InputRecord in, byte[] value, String output, OutputSessions sessions)
      throws BadRecord {
    boolean magic = Header.hasMagic(value, 0, value.length);
    boolean passesPlaintext =
        operation == Operation.DECRYPT && s4.acceptsPlaintext(in.partition().topic());
    boolean fresh =
        operation == Operation.ENCRYPT ? !Header.mayBeRecord(value) : passesPlaintext && !magic;
    if (!fresh && !magic) {
      throw BadRecord.notEncrypted(operation, value);
    }
    byte[] plain = fresh ? value : opener.open(in, value);
    Header header = fresh ? null : Header.parse(value);
    if (!operation.seals()) {
      guard.checkInside(in, plain, null);
      guard.check(in.partition().topic(), header, null);
      return plain;
    }
    if (asked.clearPrefix() && (header == null || !header.prefixed())) {
      requireNoSchemaHeader(in);
    }
    byte[] sealed = seal(in, plain, asked.with(header), output, sessions);
    // The key that sealed it, since a reload may have changed the writing key.
    Header after = Header.parse(sealed);
    if (operation == Operation.REKEY) {
      guard.checkInside(in, plain, after);
    }
    guard.check(in.partition().topic(), header, after);
    return sealed;
  }

  private static void requireNoSchemaHeader(InputRecord in) throws BadRecord {
    var headers = in.headers().toArray();
    String refusal = SchemaPrefixGuard.refusal(headers, headers.length);
    if (refusal != null) {
      throw new BadRecord("no-schema-prefix", refusal);
    }
  }

  private byte[] seal(
      InputRecord in, byte[] plain, Style style, String output, OutputSessions sessions)
      throws BadRecord {
    if (style.clearPrefix() && (plain.length < Layout.PREFIX_BYTES || plain[0] != 0)) {
      throw new BadRecord(
          "no-schema-prefix",
          "s4.schema.prefix=clear needs values in Confluent's framing. Remove the setting.");
    }
    Sealer sealer =
        sealers.computeIfAbsent(
            style, it -> Sealer.beforeRouting(connection.s4With(it.settings())));
    RollingSession session = sessions.session(output);
    try {
      return KeyFaults.withKeys(() -> sealer.seal(session, plain, in.key()));
    } catch (S4SerializationException e) {
      throw BadRecord.of(e);
    }
  }

  @Override
  public void close() {
    sealers.values().forEach(Sealer::close);
    opener.close();
  }
}
