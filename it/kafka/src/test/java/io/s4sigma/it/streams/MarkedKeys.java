package io.s4sigma.it.streams;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.kafka.S4KeySerde;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.Serializer;

/** Writes text keys behind {@link Event#MARKER}, so that a search finds one that is not hidden. */
public final class MarkedKeys implements Serializer<String>, Deserializer<String> {
  static Serde<String> plain() {
    return Serdes.serdeFrom(new MarkedKeys(), new MarkedKeys());
  }

  static Serde<String> hidden(Map<String, ?> settings) {
    return new S4KeySerde<>(plain(), settings);
  }

  /** A new keyring, with one secret for each list of patterns. */
  static Map<String, String> keyring(String... patterns) {
    var key = new KeyEntry(Secret.random(Format.V3), true, List.of());
    var secrets =
        List.of(patterns).stream()
            .map(line -> RecordKeySecret.random(List.of(line.split(" "))))
            .toList();
    return Map.of(
        "s4.keyring", KeyringWriter.reveal(new Keyring(List.of(key), Secret.random(), secrets)));
  }

  /** What makes S4KeySerde and S4Serde the default serdes. */
  static Map<String, Object> asDefault(Map<String, ?> keySource) {
    Map<String, Object> settings = Keys.asDefault(keySource);
    settings.put("default.key.serde", S4KeySerde.class.getName());
    settings.put("s4.record.key.serializer", MarkedKeys.class.getName());
    settings.put("s4.record.key.deserializer", MarkedKeys.class.getName());
    return settings;
  }

  @Override
  public byte[] serialize(String topic, String key) {
    return key == null ? null : (Event.MARKER + key).getBytes(UTF_8);
  }

  @Override
  public String deserialize(String topic, byte[] key) {
    return key == null ? null : new String(key, UTF_8).substring(Event.MARKER.length());
  }

  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {}

  @Override
  public void close() {}
}
