package io.s4sigma.cli.audit;

import static java.util.Objects.requireNonNull;

import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.support.Lru;
import io.s4sigma.cli.scan.EmbeddedRecord;
import io.s4sigma.cli.scan.HeaderVerdict;
import io.s4sigma.cli.scan.JsonFields;
import io.s4sigma.cli.scan.KeyHeaders;
import io.s4sigma.cli.scan.RecordKeyVerdict;
import io.s4sigma.cli.scan.TagVerifier;
import io.s4sigma.cli.scan.TagVerifier.Verdict;
import io.s4sigma.cli.scan.ValueContents;
import io.s4sigma.core.records.OrderCheck;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Judges records one at a time, in bounded memory. */
final class Auditor {
  static final int MAX_KEY_USES = 100_000;
  static final int MAX_SESSIONS = 100_000;

  /** Records inside records, as each copy of a topic with encrypted fields may add a layer. */
  static final int MAX_LAYERS = 8;

  private record Session(TopicPartition partition, long keyId, long id) {}

  private final @Nullable TagVerifier verifier;
  private final @Nullable FieldAudit fields;
  private final Set<String> namedHeaders;
  private final Set<Long> forbidden;
  private final @Nullable OrderCheck order;
  private final Map<Session, Boolean> sessions = new Lru<>(MAX_SESSIONS);
  private int keyUses;

  Auditor(
      @Nullable TagVerifier verifier,
      @Nullable FieldAudit fields,
      Set<String> namedHeaders,
      Set<Long> forbidden,
      boolean checksOrder) {
    this.fields = fields;
    this.namedHeaders = namedHeaders;
    this.verifier = verifier;
    this.forbidden = forbidden;
    this.order = checksOrder ? new OrderCheck() : null;
  }

  void see(ConsumerRecord<byte[], byte[]> record, PartitionTally tally) {
    tally.records++;
    if (record.value() == null) {
      tally.add(AuditCount.TOMBSTONES, record.offset());
    } else {
      seeValue(record, tally);
    }
    if (record.key() != null) {
      seeKey(record, tally);
    }
    for (var header : record.headers()) {
      if (header.value() != null) {
        seeHeader(record, header.key(), header.value(), tally);
      }
    }
  }

  /** Retention deleted these offsets during the scan, so a gap there is the scan's own. */
  void passOver(TopicPartition partition, long from, long to) {
    if (order != null) {
      order.cursor(partition).read(from, from - 1);
      order.cursor(partition).read(to, to - 1);
    }
  }

  private void seeKey(ConsumerRecord<byte[], byte[]> record, PartitionTally tally) {
    RecordKeyVerdict verdict =
        RecordKeyVerdict.of(
            record.topic(), record.key(), verifier == null ? null : verifier.recordKeys());
    Reason refusal = verdict.refusal();
    tally.add(
        refusal == null
            ? AuditCount.HIDDEN_RECORD_KEYS
            : switch (refusal) {
              case NOT_ENCRYPTED -> AuditCount.READABLE_RECORD_KEYS;
              case UNKNOWN_KEY -> AuditCount.FOREIGN_RECORD_KEYS;
              default -> AuditCount.DAMAGED_RECORD_KEYS;
            },
        record.offset());
    tally.showsSecret |= verdict.secretId() != null;
    search(record, record.key(), 1, tally);
    verdict.contents().forEach(content -> search(record, content, 2, tally));
  }

  private void seeHeader(
      ConsumerRecord<byte[], byte[]> record, String name, byte[] value, PartitionTally tally) {
    long offset = record.offset();
    boolean named = namedHeaders.contains(name) || KeyHeaders.leaks(name, value, record.key());
    if (named) {
      tally.namedHeaders.add(name);
    }
    HeaderVerdict verdict =
        HeaderVerdict.of(record.topic(), name, value, RecordKey.of(record.key()), verifier);
    Header header = verdict.header();
    Reason refusal = verdict.refusal();
    if (header != null && (refusal == null || named)) {
      use(header, offset, tally);
      Verdict opened = verdict.opened();
      tally.add(
          refusal == null
              ? AuditCount.SEALED_HEADERS
              : refusal == Reason.UNKNOWN_KEY ? unknown(opened) : AuditCount.FORGED_HEADERS,
          offset);
      if (opened != null) {
        PersonCounts.PARTS.add(opened, offset, tally);
        searchInside(record, opened, 2, tally);
      }
      return;
    }
    if (named && refusal != Reason.NOT_ENCRYPTED) {
      tally.add(AuditCount.FORGED_HEADERS, offset);
    } else if (named) {
      tally.add(AuditCount.PLAIN_HEADERS, offset);
      tally.plainHeaders.add(name);
    }
    if (header == null && (!named || refusal == Reason.NOT_ENCRYPTED)) {
      tally.addReadableHeader(name, offset);
    }
    // It may be, or hold, a copy of a value or a field.
    search(record, value, 1, tally);
  }

  private void seeValue(ConsumerRecord<byte[], byte[]> record, PartitionTally tally) {
    ValueContents contents = contents(record);
    contents.inside().forEach(inside -> use(inside.header(), record.offset(), tally));
    Header header = contents.header();
    S4Exception problem = contents.problem();
    if (header != null) {
      seeRecord(record, header, tally);
    } else if (problem == null) {
      tally.add(AuditCount.EMBEDDED, record.offset());
      Set<String> sealed = verify(record, record.value(), contents.inside(), 1, tally);
      if (fields != null) {
        fields.see(record.value(), sealed, record.offset(), tally);
      }
    } else {
      AuditCount kind =
          switch (problem.outcome()) {
            case NOT_ENCRYPTED -> AuditCount.PLAINTEXT;
            case UNSUPPORTED_VERSION -> AuditCount.UNSUPPORTED_VERSION;
            default -> AuditCount.MALFORMED;
          };
      tally.add(kind, record.offset());
    }
  }

  /** Avro without framing can have five bytes, the first a zero, and then a named field. */
  private ValueContents contents(ConsumerRecord<byte[], byte[]> record) {
    ValueContents contents = ValueContents.of(record.value());
    TagVerifier tags = verifier;
    if (fields == null
        || tags == null
        || !Header.hasMagic(record.value(), 0, record.value().length)
        || record.value()[0] != 0) {
      return contents;
    }
    List<EmbeddedRecord> inside = EmbeddedRecord.allIn(record.value());
    JsonFields none = new JsonFields(new byte[0]);
    boolean field =
        inside.stream()
            .limit(1)
            .anyMatch(
                one ->
                    tags.check(record.topic(), one, RecordKey.of(record.key()), none).path()
                        != null);
    return field ? new ValueContents(null, inside, null) : contents;
  }

  private void seeRecord(
      ConsumerRecord<byte[], byte[]> record, Header header, PartitionTally tally) {
    long offset = record.offset();
    tally.add(AuditCount.ENCRYPTED, offset);
    use(header, offset, tally);
    Reason refusal = null;
    Verdict verdict = null;
    if (verifier != null) {
      verdict = verifier.check(record.topic(), record.value(), RecordKey.of(record.key()));
      refusal = verdict.refusal();
      PersonCounts.VALUES.add(verdict, offset, tally);
      searchInside(record, verdict, 2, tally);
    }
    if (refusal == Reason.UNKNOWN_KEY) {
      tally.add(unknown(verdict), offset);
    } else if (refusal == Reason.MALFORMED || refusal == Reason.TOO_LARGE) {
      tally.add(AuditCount.MALFORMED, offset);
    } else if (refusal != null) {
      tally.add(
          refusal == Reason.UNSUPPORTED_VERSION
              ? AuditCount.UNSUPPORTED_VERSION
              : AuditCount.NOT_AUTHENTIC,
          offset);
      // Its sequence number may be forged too, and must not hide or fake a gap.
      if (!header.format().hasInnerLayer()
          || !requireNonNull(verifier)
              .outerTagHolds(record.topic(), record.value(), RecordKey.of(record.key()))) {
        return;
      }
    }
    boolean setAside = verifier != null && verifier.wasSetAside(record.topic());
    if (order != null && header.has(Layout.ORDERED) && !setAside) {
      switch (order.cursor(tally.partition).see(header)) {
        case GAP -> tally.add(AuditCount.GAPS, offset);
        case REPLAY -> tally.add(AuditCount.REPLAYS, offset);
        case SWAP -> tally.add(AuditCount.SWAPS, offset);
        case NONE -> {}
      }
    }
  }

  /** Returns the paths of the fields that are authentic. */
  private Set<String> verify(
      ConsumerRecord<byte[], byte[]> record,
      byte[] around,
      List<EmbeddedRecord> inside,
      int layer,
      PartitionTally tally) {
    if (verifier == null || inside.isEmpty()) {
      return Set.of();
    }
    if (layer > MAX_LAYERS) {
      tally.add(AuditCount.UNVERIFIED, record.offset());
      return Set.of();
    }
    Set<String> paths = new HashSet<>();
    JsonFields json = new JsonFields(around);
    for (EmbeddedRecord one : inside) {
      Verdict verdict = verifier.check(record.topic(), one, RecordKey.of(record.key()), json);
      if (verdict.refusal() != null) {
        tally.add(
            verdict.refusal() == Reason.UNKNOWN_KEY ? unknown(verdict) : AuditCount.UNVERIFIED,
            record.offset());
      } else if (verdict.path() != null) {
        paths.add(verdict.path());
      }
      PersonCounts.PARTS.add(verdict, record.offset(), tally);
      searchInside(record, verdict, layer + 1, tally);
    }
    return paths;
  }

  private static AuditCount unknown(@Nullable Verdict verdict) {
    return verdict != null && verdict.person() != null
        ? AuditCount.UNKNOWN_PERSON
        : AuditCount.UNKNOWN_KEY;
  }

  private void searchInside(
      ConsumerRecord<byte[], byte[]> record, Verdict verdict, int layer, PartitionTally tally) {
    if (verdict.undecrypted()) {
      tally.add(AuditCount.UNDECRYPTED, record.offset());
    }
    search(record, verdict.content(), layer, tally);
  }

  /** A record in a record key, a header or another record needs its key as much as a value. */
  private void search(
      ConsumerRecord<byte[], byte[]> record,
      byte @Nullable [] bytes,
      int layer,
      PartitionTally tally) {
    if (bytes != null) {
      List<EmbeddedRecord> inside = EmbeddedRecord.allIn(bytes);
      inside.forEach(one -> use(one.header(), record.offset(), tally));
      verify(record, bytes, inside, layer, tally);
    }
  }

  private void use(Header header, long offset, PartitionTally tally) {
    if (forbidden.contains(header.keyId())) {
      tally.add(AuditCount.FORBIDDEN_KEY, offset);
    }
    Session session = new Session(tally.partition, header.keyId(), header.sessionId());
    if (!header.has(Layout.ALONE) && sessions.put(session, true) == null) {
      tally.add(AuditCount.SESSIONS, offset);
    }
    PartitionTally.KeyUse use = tally.keys.get(header.keyId());
    if (use == null) {
      if (keyUses == MAX_KEY_USES) {
        tally.keysOverflowed = true;
        return;
      }
      keyUses++;
      use = new PartitionTally.KeyUse(header.format());
      tally.keys.put(header.keyId(), use);
    }
    use.records++;
    use.compressed += header.has(Layout.COMPRESSED) ? 1 : 0;
    use.lastOffset = offset;
  }
}
