package io.s4sigma.cli.train;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.settings.Settings;
import java.util.Base64;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class TopicSamplesTest {
  private static final byte[] KEY = {1};
  private static final byte[] VALUE = "value".getBytes(UTF_8);

  private final Secret secret = Secret.random();
  private final SessionWriter writer = SessionWriter.unordered(secret.toKey());
  private final Opener opener = new Opener(Settings.parse(Map.of("s4.key", secret.reveal())));
  private final TopicSamples samples = new TopicSamples(opener, false);

  @AfterEach
  void closeOpener() {
    opener.close();
  }

  private static ConsumerRecord<byte[], byte[]> record(byte[] value) {
    return new ConsumerRecord<>("t", 3, 7, KEY, value);
  }

  @Test
  void plainBoundAndPrefixedValuesGiveWhatAWriterWouldCompress() {
    samples.add(record(VALUE));
    samples.add(record(writer.seal(VALUE, Context.NONE.bindTopic("t").bindRecordKey(KEY))));
    samples.add(
        record(writer.sealAfterSchemaPrefix("\0\0\0\0\1value".getBytes(UTF_8), Context.NONE)));
    assertThat(samples.split().learned()).map(Sample::content).containsExactly(VALUE, VALUE, VALUE);
    assertThat(samples.split().learned()).map(Sample::recordKey).containsExactly(KEY, KEY, KEY);
  }

  @Test
  void fieldsAndRecordsThatLinkOutOfTheRangeAreCountedAndPassedOver() {
    byte[] field = writer.seal(VALUE, Context.NONE.bindField("a"));
    samples.add(
        record(("{\"a\":\"" + Base64.getEncoder().encodeToString(field) + "\"}").getBytes(UTF_8)));
    SessionWriter stream = SessionWriter.ordered(secret.toKey(), 0);
    stream.seal(VALUE);
    for (int i = 0; i < 4; i++) {
      samples.add(record(stream.seal(VALUE)));
    }
    assertThat(samples.count()).isEqualTo(2);
    assertThat(String.join("\n", samples.remarks()))
        .contains("earlier ones: 2", "never compressed: 1");
  }

  @Test
  void aRecordThatCannotBeOpenedIsNeverLearnedAsPlaintext() {
    byte[] sealed = writer.seal(VALUE);
    assertThatThrownBy(() -> new TopicSamples(null, false).add(record(sealed)))
        .hasMessage("topic t has encrypted records");
    sealed[sealed.length - 1]++;
    assertThatThrownBy(() -> samples.add(record(sealed)))
        .hasMessageStartingWith("partition 3, offset 7: not-authentic");
    byte[] foreign = SessionWriter.unordered(Secret.random().toKey()).seal(VALUE);
    assertThatThrownBy(() -> samples.add(record(foreign))).hasMessageContaining("unknown-key");
    assertThat(samples.count()).isZero();
  }
}
