package io.s4sigma.cli;

import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.cli.text.Utf8Lines;
import io.s4sigma.core.headers.NamedHeaders;
import io.s4sigma.core.people.WriterRules;
import io.s4sigma.core.records.People;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.records.RollingSession;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.support.Redaction;
import io.s4sigma.kafka.S4SerializationException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.tools.api.RecordReader;
import org.jspecify.annotations.Nullable;

/**
 * Makes Kafka's console producer encrypt values, record keys and named headers, as its {@code
 * --line-reader}. That tool overrides {@code value.serializer}, so no setting can. Kafka's own
 * reader parses the lines, with all of its properties, and our settings are given as reader
 * properties too.
 */
public final class S4LineReader implements RecordReader {
  private static final String KAFKAS_READER = "org.apache.kafka.tools.LineMessageReader";

  private record Ready(Settings settings, Sealer sealer) {}

  private final RecordReader lines;
  private @Nullable Ready ready;

  /** Called by the console producer. */
  public S4LineReader() {
    lines = KafkaTools.create(KAFKAS_READER, RecordReader.class, "produce");
  }

  @Override
  public void configure(Map<String, ?> properties) {
    Map<String, Object> kafkas = KafkaTools.theirs(properties);
    Settings settings = Settings.parse(properties);
    WriterRules.check(settings, false);
    ready = new Ready(settings, new Sealer(settings));
    lines.configure(kafkas);
  }

  @Override
  public Iterator<ProducerRecord<byte[], byte[]>> readRecords(InputStream in) {
    Iterator<ProducerRecord<byte[], byte[]>> plain = lines.readRecords(new Utf8Lines(in));
    return new Iterator<>() {
      private long done;

      @Override
      public boolean hasNext() {
        return parsing(plain::hasNext, done + 1);
      }

      @Override
      public ProducerRecord<byte[], byte[]> next() {
        return seal(parsing(plain::next, ++done), done);
      }
    };
  }

  /** Kafka's reader quotes a line that it cannot parse. */
  private static <T> T parsing(Supplier<T> step, long line) {
    try {
      return step.get();
    } catch (KafkaException e) {
      throw new KafkaException(
          "Line "
              + line
              + " could not be read. Check that it has the separators that parse.key and parse.headers call for.",
          Redaction.apply(e, false));
    }
  }

  private ProducerRecord<byte[], byte[]> seal(ProducerRecord<byte[], byte[]> plain, long line) {
    Ready now = Objects.requireNonNull(ready, "configure was not called");
    Sealer sealer = now.sealer;
    String topic = plain.topic();
    checkHeaders(plain, now.settings, line);
    byte[] key = sealer.recordKeys().hide(topic, plain.key());
    byte[] value = plain.value();
    PersonalKey person = now.settings.isPlain(topic) ? null : person(plain, now, line);
    if (value != null && !now.settings.isPlain(topic)) {
      sealer.checkHeaders(topic, plain.headers(), sealer.countHeaders(plain.headers()));
      RollingSession session = sealer.unordered(topic, Sealer.NO_PARTITION);
      value = sealer.seal(session, value, RecordKey.of(key), person);
    }
    NamedHeaders.seal(sealer, now.settings, topic, plain.headers(), RecordKey.of(key), person);
    return new ProducerRecord<>(
        topic, plain.partition(), plain.timestamp(), key, value, plain.headers());
  }

  private static @Nullable PersonalKey person(
      ProducerRecord<byte[], byte[]> plain, Ready now, long line) {
    People people = now.sealer.people();
    Headers headers = plain.headers();
    RecordKey key = RecordKey.unserialized(plain.key());
    try {
      if (plain.value() != null) {
        return people.ofValue(plain.topic(), headers, key);
      }
      boolean seals =
          Arrays.stream(headers.toArray()).anyMatch(one -> NamedHeaders.isNamed(one, now.settings));
      return seals ? people.ofTombstone(plain.topic(), headers, key) : null;
    } catch (S4SerializationException e) {
      throw new S4SerializationException(e.reason(), "Line " + line + ". " + e.detail(), e);
    }
  }

  private static void checkHeaders(
      ProducerRecord<byte[], byte[]> plain, Settings settings, long line) {
    if (settings.isPlain(plain.topic())) {
      return;
    }
    for (Header header : plain.headers()) {
      String name = header.key().strip();
      if (settings.headers().contains(name) && !settings.headers().contains(header.key())) {
        throw new KafkaException(
            "Line %d has a space beside the name of the header %s, which would not be sealed. Remove the space."
                .formatted(line, name));
      }
      if (plain.key() == null && plain.value() == null && NamedHeaders.isNamed(header, settings)) {
        throw new KafkaException(
            "Line %d has neither a record key nor a value, so no deserializer could open its header %s. Give it one of the two."
                .formatted(line, name));
      }
    }
  }

  @Override
  public void close() {
    lines.close();
    if (ready != null) {
      ready.sealer.close();
    }
  }
}
