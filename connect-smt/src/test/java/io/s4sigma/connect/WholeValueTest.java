package io.s4sigma.connect;

import static io.s4sigma.connect.Plugins.AS_BYTES;
import static io.s4sigma.connect.Plugins.JSON;
import static io.s4sigma.connect.Plugins.KEY;
import static io.s4sigma.connect.Plugins.SECRET;
import static io.s4sigma.connect.Plugins.TOPIC;
import static io.s4sigma.connect.Plugins.converter;
import static io.s4sigma.connect.Plugins.decrypt;
import static io.s4sigma.connect.Plugins.encrypt;
import static io.s4sigma.connect.Plugins.fatal;
import static io.s4sigma.connect.Plugins.record;
import static io.s4sigma.connect.Plugins.refusal;
import static io.s4sigma.connect.Plugins.settings;
import static io.s4sigma.connect.Plugins.tolerable;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4Serializer;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.source.SourceRecord;
import org.apache.kafka.connect.transforms.Transformation;
import org.junit.jupiter.api.Test;

class WholeValueTest {
  private static final Schema ORDER =
      SchemaBuilder.struct().name("order").version(2).field("card", Schema.STRING_SCHEMA).build();
  private static final Struct VALUE = new Struct(ORDER).put("card", SECRET);
  private static final byte[] BYTES = SECRET.getBytes(UTF_8);

  private static byte[] sealed(String... lines) {
    return Base64.getDecoder().decode((String) encrypt(lines).apply(record(null, SECRET)).value());
  }

  @Test
  void theConverterRestoresTheValueAndItsSchema() {
    SinkRecord sealed = encrypt(JSON, AS_BYTES).apply(record(ORDER, VALUE));
    assertThat(new String((byte[]) sealed.value(), ISO_8859_1)).doesNotContain(SECRET, "card");
    assertThat(decrypt(JSON).apply(sealed)).isEqualTo(record(ORDER, VALUE));
  }

  @Test
  void withoutAConverterBytesOrAStringGoInAndBytesComeOut() {
    ByteBuffer slice = ByteBuffer.wrap(("xx" + SECRET).getBytes(UTF_8)).position(2);
    for (Object value : List.of(SECRET, BYTES, slice)) {
      assertThat(decrypt().apply(encrypt().apply(record(null, value))).value()).isEqualTo(BYTES);
    }
    assertThat(slice.position()).isEqualTo(2);
    assertThat(refusal(() -> encrypt().apply(record(ORDER, VALUE))))
        .contains("Name a converter in s4.converter")
        .doesNotContain(SECRET);
  }

  @Test
  void theSerdeTheTransformsAndTheConverterReadEachOther() {
    List<byte[]> records =
        List.of(
            sealed(),
            converter().fromConnectData(TOPIC, null, SECRET),
            new S4Serializer<>(new StringSerializer(), settings()).serialize(TOPIC, SECRET));
    for (byte[] sealed : records) {
      assertThat(decrypt().apply(record(null, sealed)).value()).isEqualTo(BYTES);
      assertThat(converter().toConnectData(TOPIC, sealed).value()).isEqualTo(BYTES);
      assertThat(
              new S4Deserializer<>(new StringDeserializer(), settings()).deserialize(TOPIC, sealed))
          .isEqualTo(SECRET);
    }
  }

  @Test
  void eachPartitionHasASessionAndTheOtherRecordsOnePerTopic() {
    S4Encrypt<SourceRecord> encrypt = new S4Encrypt<>();
    encrypt.configure(settings(AS_BYTES));
    List<Header> headers = new ArrayList<>();
    for (int round = 0; round < 2; round++) {
      for (String topic : Arrays.asList("a", "b", null)) {
        for (Integer partition : Arrays.asList(0, 1, null)) {
          SourceRecord record = new SourceRecord(null, null, topic, partition, null, SECRET);
          headers.add(Header.parse((byte[]) encrypt.apply(record).value()));
        }
      }
    }
    List<Long> sessions = headers.stream().map(Header::sessionId).toList();
    assertThat(sessions.subList(0, 9)).doesNotHaveDuplicates().isEqualTo(sessions.subList(9, 18));
    assertThat(headers).extracting(Header::flags).containsOnly(Layout.WINDOW);
  }

  @Test
  void allButTheValueIsKeptAndARetryGivesAGoodRecord() {
    S4Encrypt<SourceRecord> encrypt = new S4Encrypt<>();
    encrypt.configure(settings());
    S4Decrypt<SourceRecord> decrypt = new S4Decrypt<>();
    decrypt.configure(settings(AS_BYTES));
    SourceRecord input =
        new SourceRecord(
            Map.of("file", "a"),
            Map.of("line", 9),
            TOPIC,
            3,
            Schema.STRING_SCHEMA,
            "key",
            Schema.OPTIONAL_BYTES_SCHEMA,
            BYTES.clone(),
            1234L);
    input.headers().addString("trace", "t-1");
    for (int attempt = 0; attempt < 2; attempt++) {
      assertThat(decrypt.apply(encrypt.apply(input))).usingRecursiveComparison().isEqualTo(input);
      assertThat(input.value()).isEqualTo(BYTES);
    }
  }

  @Test
  void aTombstonePassesWithoutADefaultThatCouldStandInForIt() {
    SinkRecord tombstone =
        record(SchemaBuilder.string().optional().defaultValue(SECRET).build(), null);
    assertThat(encrypt(JSON).apply(tombstone)).isEqualTo(record(null, null));
    assertThat(decrypt(JSON).apply(tombstone)).isEqualTo(record(null, null));
    assertThat(converter(JSON).fromConnectData(TOPIC, tombstone.valueSchema(), null)).isNull();
    assertThat(converter(JSON).toConnectData(TOPIC, null).value()).isNull();
  }

  @Test
  void aSinkChecksTheTopicThatARecordCameFromEvenAfterARouter() {
    byte[] sealed = sealed("s4.bind=topic");
    SinkRecord routed = record(null, sealed).newRecord("table", 0, null, null, null, sealed, 5L);
    SinkRecord opened = decrypt("s4.bind=topic").apply(routed);
    assertThat(opened.value()).isEqualTo(BYTES);
    assertThat(opened.topic()).isEqualTo("table");

    SinkRecord moved =
        new SinkRecord("other", 0, null, null, null, sealed, 0)
            .newRecord(TOPIC, 0, null, null, null, sealed, 5L);
    assertThat(tolerable(() -> decrypt().apply(moved))).contains("not-authentic");
    assertThat(decrypt("s4.topic.aliases=other=orders").apply(moved).value()).isEqualTo(BYTES);
    assertThat(refusal(() -> decrypt("s4.bind=topic").apply(record(null, sealed()))))
        .contains("not-authentic");
  }

  @Test
  void aRecordWithoutAWindowOrBoundToItsKeyIsRefusedWithTheReason() {
    SessionWriter stream = SessionWriter.ordered(Secret.parse(KEY).toKey(), 0);
    S4Converter reader = converter();
    assertThat(reader.toConnectData(TOPIC, stream.seal(BYTES, Context.NONE)).value())
        .isEqualTo(BYTES);
    assertThat(fatal(() -> reader.toConnectData(TOPIC, stream.seal(BYTES, Context.NONE))))
        .contains("cannot seek", "s4.sync.interval=1");

    stream.repeatWindow();
    byte[] bound = stream.seal(BYTES, Context.NONE.bindRecordKey(new byte[1]));
    assertThat(fatal(() -> decrypt().apply(record(null, bound))))
        .contains("Remove key from s4.bind");
  }

  @Test
  void everyChangedByteIsRefused() {
    byte[] sealed = sealed();
    Transformation<SinkRecord> decrypt = decrypt();
    for (int at = 0; at < sealed.length; at++) {
      byte[] changed = sealed.clone();
      changed[at] ^= 1;
      assertThat(refusal(() -> decrypt.apply(record(null, changed)))).doesNotContain(SECRET);
    }
  }

  @Test
  void plaintextIsReadOnlyWhenAskedAndNeverAsAString() {
    assertThat(refusal(() -> decrypt().apply(record(null, BYTES))))
        .contains("not-encrypted")
        .doesNotContain(SECRET);
    Transformation<SinkRecord> migrating = decrypt("s4.plaintext=accept");
    assertThat(migrating.apply(record(null, BYTES)).value()).isEqualTo(BYTES);
    assertThat(refusal(() -> migrating.apply(record(null, new String(sealed(), UTF_8)))))
        .contains("ByteArrayConverter");
  }
}
