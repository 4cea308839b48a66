package io.s4sigma.fields;

import static io.s4sigma.fields.Fields.SECRET;
import static io.s4sigma.fields.Fields.TOPIC;
import static io.s4sigma.fields.Fields.around;
import static io.s4sigma.fields.Fields.json;
import static io.s4sigma.fields.Fields.refusal;
import static io.s4sigma.fields.Fields.settings;
import static io.s4sigma.fields.Fields.text;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.kafka.S4SerializationException.Reason;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;

/** Avro records from text, and a serde for them that needs no registry. */
final class Avro {
  private Avro() {}

  static Schema record(String fields) {
    return new Schema.Parser()
        .parse(json("{'type':'record','name':'R','fields':[" + fields + "]}"));
  }

  /** From Avro's JSON encoding. */
  static GenericRecord value(Schema schema, String text) {
    try {
      return new GenericDatumReader<GenericRecord>(schema)
          .read(null, DecoderFactory.get().jsonDecoder(schema, json(text)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Serde<GenericRecord> serde(Schema schema) {
    return serde(schema, schema);
  }

  static Serde<GenericRecord> serde(Schema writer, Schema reader) {
    return Serdes.serdeFrom(
        (topic, record) -> write(record),
        (topic, bytes) -> {
          try {
            return new GenericDatumReader<GenericRecord>(writer, reader)
                .read(null, DecoderFactory.get().binaryDecoder(bytes, null));
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
  }

  static byte[] write(GenericRecord record) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      new GenericDatumWriter<>(record.getSchema())
          .write(record, EncoderFactory.get().directBinaryEncoder(bytes, null));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Checks that the secret is hidden and comes back, and returns what is stored. */
  static GenericRecord checkHidden(Schema schema, String text, String... settings) {
    GenericRecord record = value(schema, text.replace("$", SECRET));
    byte[] before = write(record);
    Serde<GenericRecord> fields = around(serde(schema), settings);
    byte[] stored = fields.serializer().serialize(TOPIC, record);
    assertThat(new String(before, ISO_8859_1)).contains(SECRET);
    assertThat(new String(stored, ISO_8859_1)).doesNotContain(SECRET);
    assertThat(write(record)).as("the user's object").isEqualTo(before);
    assertThat(fields.deserializer().deserialize(TOPIC, stored)).isEqualTo(record);
    return serde(schema).deserializer().deserialize(TOPIC, stored);
  }

  static String refusalOf(Schema schema, String text, String... settings) {
    GenericRecord record = value(schema, text.replace("$", SECRET));
    return refusal(
        Reason.BAD_FIELD,
        () -> around(serde(schema), settings).serializer().serialize(TOPIC, record));
  }
}
