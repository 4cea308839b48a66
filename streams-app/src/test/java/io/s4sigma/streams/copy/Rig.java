package io.s4sigma.streams.copy;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.core.keyring.Secret;
import io.s4sigma.streams.job.AppSettings;
import io.s4sigma.streams.job.AppSettingsTest;
import io.s4sigma.streams.job.Job;
import io.s4sigma.streams.job.Operation;
import io.s4sigma.streams.job.Progress;
import io.s4sigma.streams.job.TopicRule;
import io.s4sigma.streams.outputs.Destination;
import io.s4sigma.streams.position.ReceiptLedger;
import io.s4sigma.streams.records.Transcoder;
import java.io.PrintWriter;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.TestInputTopic;
import org.apache.kafka.streams.TestOutputTopic;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.test.TestRecord;

/** The application's topology on a test driver, from "in" to "out", with dead letters in "dead". */
public final class Rig implements AutoCloseable {
  public static final Secret OLD = Secret.random();
  public static final Secret NEW = Secret.random();
  static final String KEYRING =
      "s4-keyring 1; key %s read %s; key %s write %s; end"
          .formatted(OLD.toKey(), OLD.reveal(), NEW.toKey(), NEW.reveal());

  private final Transcoder transcoder;
  private final TopologyTestDriver driver;
  private final TestInputTopic<String, byte[]> in;
  private final TestOutputTopic<String, byte[]> out;
  private final TestOutputTopic<String, String> dead;

  Rig(Operation operation, Map<String, String> settings) {
    this(operation, settings, null);
  }

  Rig(Operation operation, Map<String, String> settings, Destination given) {
    Map<String, String> all = new HashMap<>(settings);
    if (!all.containsKey("s4.key.provider")) {
      all.putIfAbsent("s4.keyring", KEYRING);
    }
    Job job =
        new Job(
            operation, new TopicRule("in", "out"), "dead", false, false, Set.of(), Set.of(), false);
    Progress silent = new Progress(new PrintWriter(java.io.Writer.nullWriter()), null);
    AppSettings app = AppSettingsTest.settings(operation, all);
    transcoder = new Transcoder(job, app.connection(), silent);
    Destination destination =
        given != null
            ? given
            : new Destination(
                "in-id",
                "out",
                "id",
                1,
                false,
                1 << 20,
                transcoder.recordKeys().placement("in", "out", 1));
    ReceiptLedger ledger = new ReceiptLedger(unused -> destination, app.person());
    driver =
        new TopologyTestDriver(
            Copier.topology(job, unused -> destination, transcoder, ledger, silent));
    in = driver.createInputTopic("in", new StringSerializer(), new ByteArraySerializer());
    out = driver.createOutputTopic("out", new StringDeserializer(), new ByteArrayDeserializer());
    dead = driver.createOutputTopic("dead", new StringDeserializer(), new StringDeserializer());
  }

  /** The output for a good record. */
  byte[] copy(String key, byte[] value) {
    in.pipeInput(key, value);
    assertThat(dead.readValuesToList()).isEmpty();
    return out.readValue();
  }

  /** The dead letter for a bad one. */
  TestRecord<String, String> reject(String key, byte[] value) {
    return reject(key, value, "own");
  }

  TestRecord<String, String> reject(String key, byte[] value, String header) {
    in.pipeInput(new TestRecord<>(key, value, new RecordHeaders().add(header, new byte[1]), 5L));
    assertThat(out.isEmpty()).isTrue();
    return dead.readRecord();
  }

  /** The one record that any of the two topics gets for this one. */
  TestRecord<byte[], byte[]> pipe(String topic, byte[] key, byte[] value, Headers headers) {
    ByteArraySerializer writer = new ByteArraySerializer();
    driver
        .createInputTopic("in", writer, writer)
        .pipeInput(new TestRecord<>(key, value, headers, 5L));
    ByteArrayDeserializer reader = new ByteArrayDeserializer();
    assertThat(topic.equals("out") ? dead.readValuesToList() : out.readValuesToList()).isEmpty();
    return driver.createOutputTopic(topic, reader, reader).readRecord();
  }

  /** Whether neither topic gets anything for this record. */
  boolean isLeftOut(byte[] key, byte[] value, Headers headers) {
    ByteArraySerializer writer = new ByteArraySerializer();
    driver
        .createInputTopic("in", writer, writer)
        .pipeInput(new TestRecord<>(key, value, headers, 5L));
    return out.isEmpty() && dead.isEmpty();
  }

  @Override
  public void close() {
    driver.close();
    transcoder.close();
  }
}
