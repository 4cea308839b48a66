package io.s4sigma.connect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keyring.Secret;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.source.SourceRecord;

/** Keyrings, lines for a {@link Connector}, and records with a secret record key. */
final class HidingRecipes {
  static final String HIDDEN = "people";
  static final String EMAIL = "ada@example.com";
  static final String JSON = "org.apache.kafka.connect.json.JsonConverter";
  static final String PLAIN_KEYS = "key.converter=" + JSON;
  static final String PLAIN_VALUES = "value.converter=" + JSON;
  static final String DEAD_LETTERS = "errors.tolerance=all\n" + Plugins.DEAD_LETTERS;
  static final Schema ROW =
      SchemaBuilder.struct().optional().field("email", Schema.STRING_SCHEMA).build();

  /** It has a secret for {@link #HIDDEN}. */
  final Path keyring;

  /** The same key, and no secret. */
  final Path withoutSecret;

  /** Another secret for that topic. */
  final Path otherSecret;

  HidingRecipes(Path folder, Format format) throws IOException {
    KeyEntry key = new KeyEntry(Secret.random(format), true, List.of());
    keyring = write(folder, key, List.of(RecordKeySecret.random(List.of(HIDDEN))));
    otherSecret = write(folder, key, List.of(RecordKeySecret.random(List.of(HIDDEN))));
    withoutSecret = write(folder, key, List.of());
  }

  private static Path write(Path folder, KeyEntry key, List<RecordKeySecret> secrets)
      throws IOException {
    String text = KeyringWriter.reveal(new Keyring(List.of(key), null, secrets));
    return Files.writeString(Files.createTempFile(folder, "s4-", ".keyring"), text);
  }

  String keys() {
    return converter("key");
  }

  String values() {
    return converter("value");
  }

  private String converter(String part) {
    return """
        PART.converter=io.s4sigma.connect.S4Converter
        PART.converter.s4.keyring.path=%s
        PART.converter.s4.converter=%s"""
        .replace("PART", part)
        .formatted(keyring, JSON);
  }

  String headers(String names) {
    return """
        header.converter=io.s4sigma.connect.S4HeaderConverter
        header.converter.s4.keyring.path=%s
        header.converter.s4.headers=%s"""
        .formatted(keyring, names);
  }

  /** The transform {@code ours}, for the field {@code email}. */
  String fields(String transform) {
    return """
        value.converter=%s
        transforms=ours
        transforms.ours.type=io.s4sigma.connect.%s
        transforms.ours.s4.keyring.path=%s
        transforms.ours.s4.fields=email"""
        .formatted(JSON, transform, keyring);
  }

  Map<String, String> client(String... more) {
    Map<String, String> settings = Plugins.settings(more);
    settings.remove("s4.key");
    settings.put("s4.keyring.path", keyring.toString());
    return settings;
  }

  static Struct row() {
    return new Struct(ROW).put("email", EMAIL);
  }

  /** A row that is also its own key. */
  static SourceRecord change(String topic) {
    return new SourceRecord(null, null, topic, ROW, row(), ROW, row());
  }

  static SourceRecord tombstone(String topic) {
    return new SourceRecord(null, null, topic, ROW, row(), null, null);
  }

  static ProducerRecord<byte[], byte[]> write(SourceRecord record, String... lines) {
    try (Connector source = new Connector(lines)) {
      return source.write(record);
    }
  }

  static SinkRecord read(ProducerRecord<byte[], byte[]> stored, String... lines) {
    try (Connector sink = new Connector(lines)) {
      return sink.read(stored);
    }
  }

  /** What a sink would get if nothing were encrypted. */
  static SinkRecord unencrypted(SourceRecord record) {
    return read(write(record, PLAIN_KEYS, PLAIN_VALUES), PLAIN_KEYS, PLAIN_VALUES);
  }

  /** All that a broker gets. */
  static String text(ProducerRecord<byte[], byte[]> stored) {
    StringBuilder all = new StringBuilder(text(stored.key())).append(text(stored.value()));
    stored.headers().forEach(header -> all.append(header.key()).append(text(header.value())));
    return all.toString();
  }

  private static String text(byte[] bytes) {
    return bytes == null ? "" : new String(bytes, ISO_8859_1);
  }
}
