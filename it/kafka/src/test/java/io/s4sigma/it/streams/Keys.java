package io.s4sigma.it.streams;

import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.TestDictionary;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4Serde;
import io.s4sigma.kafka.S4Serializer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** Keyrings for tests. */
final class Keys {
  private Keys() {}

  /** The line of a key that may "read" or "write". */
  static String line(Secret key, String role, String... patterns) {
    return "key %s %s %s %s".formatted(key.toKey(), role, key.reveal(), String.join(" ", patterns));
  }

  static String keyring(String... lines) {
    return "s4-keyring 1\n" + String.join("\n", lines) + "\nend\n";
  }

  /** A rotation from one key to another, of any kinds. */
  static String rotated(Secret reads, Secret writes, Secret join) {
    var keys = List.of(TestDictionary.entry(reads, false), TestDictionary.entry(writes, true));
    return KeyringWriter.reveal(new Keyring(keys, join));
  }

  static Serde<String> serde(Map<String, ?> settings) {
    return new S4Serde<>(Serdes.String(), settings);
  }

  /** The halves that plain clients use. */
  static Serde<String> binding(Map<String, ?> settings) {
    return Serdes.serdeFrom(
        new S4Serializer<>(new StringSerializer(), settings),
        new S4Deserializer<>(new StringDeserializer(), settings));
  }

  /** What makes S4Serde the default value serde, around strings. */
  static Map<String, Object> asDefault(Map<String, ?> keySource) {
    Map<String, Object> settings = new HashMap<>(keySource);
    settings.put("default.value.serde", S4Serde.class.getName());
    settings.put("s4.serializer", StringSerializer.class.getName());
    settings.put("s4.deserializer", StringDeserializer.class.getName());
    return settings;
  }
}
