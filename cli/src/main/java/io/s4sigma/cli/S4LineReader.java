package io.s4sigma.cli;

import io.s4sigma.cli.shell.Arguments;
import io.s4sigma.cli.text.Utf8Lines;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.settings.SettingNames;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.support.Redaction;
import java.io.InputStream;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.tools.api.RecordReader;
import org.jspecify.annotations.Nullable;

/**
 * Makes Kafka's console producer encrypt, as its {@code --line-reader}. That tool overrides {@code
 * value.serializer}, so no setting can. Kafka's own reader parses the lines, with all of its
 * properties, and our settings are given as reader properties too.
 */
public final class S4LineReader implements RecordReader {
  private static final String KAFKAS_READER = "org.apache.kafka.tools.LineMessageReader";

  private final RecordReader lines;
  private @Nullable Sealer sealer;
  private Predicate<String> isPlain = topic -> false;

  /** Called by the console producer. */
  public S4LineReader() {
    try {
      lines =
          Class.forName(KAFKAS_READER)
              .asSubclass(RecordReader.class)
              .getConstructor()
              .newInstance();
    } catch (ReflectiveOperationException e) {
      throw new ConfigException(
          "This Kafka has no " + KAFKAS_READER + ". Use the tools of Kafka 4, or 's4 produce'.");
    }
  }

  @Override
  public void configure(Map<String, ?> properties) {
    Map<String, Object> kafkas = SettingNames.others(properties);
    kafkas.forEach(
        (name, value) -> {
          if (Arguments.isDamaged(String.valueOf(value))) {
            throw new ConfigException(
                name
                    + " is not text in the locale's encoding. Set LC_ALL to a locale that it is written in, such as C.UTF-8.");
          }
        });
    Settings settings = Settings.parse(properties);
    sealer = new Sealer(settings);
    isPlain = settings::isPlain;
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
        return seal(parsing(plain::next, ++done));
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

  private ProducerRecord<byte[], byte[]> seal(ProducerRecord<byte[], byte[]> plain) {
    if (plain.value() == null || isPlain.test(plain.topic())) {
      return plain;
    }
    Sealer ready = Objects.requireNonNull(sealer, "configure was not called");
    ready.checkHeaders(plain.topic(), plain.headers(), ready.countHeaders(plain.headers()));
    byte[] value =
        ready.seal(
            ready.unordered(plain.topic(), Sealer.NO_PARTITION),
            plain.value(),
            RecordKey.of(plain.key()));
    return new ProducerRecord<>(
        plain.topic(), plain.partition(), plain.timestamp(), plain.key(), value, plain.headers());
  }

  @Override
  public void close() {
    lines.close();
    if (sealer != null) {
      sealer.close();
    }
  }
}
