package io.s4sigma.bench.contenders;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.kafka.S4ConsumerInterceptor;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4ProducerInterceptor;
import io.s4sigma.kafka.S4Serializer;
import io.s4sigma.local.keys.ThrowawayKeyring;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** What is compared. Each is no more than the client settings that a user would write. */
public enum Contender {
  PLAIN("plain", Serde.PLAIN),
  TINK("Tink", Serde.TINK),
  /** Tink over the frames that {@link #S4_DICTIONARY} encrypts. */
  TINK_DICTIONARY("Tink, dictionary", Serde.TINK),
  S4_FORMAT_1("S4, format 1", Serde.S4),
  /** The outer layer of {@link #S4} alone. */
  S4_FORMAT_2("S4, format 2", Serde.S4),
  S4_FORMAT_2_DICTIONARY("S4, format 2, dictionary", Serde.S4),
  /** Format 3, the default, with a key that has no dictionary, and so without compression. */
  S4("S4", Serde.S4),
  S4_ZSTD("S4, zstd alone", Serde.S4),
  S4_DICTIONARY("S4, dictionary", Serde.S4);

  /** Those of the tables that are about the ciphers alone. */
  public static final List<Contender> MAIN = List.of(PLAIN, TINK, S4);

  private enum Serde {
    PLAIN(ByteArraySerializer.class, ByteArrayDeserializer.class),
    TINK(TinkSerializer.class, TinkDeserializer.class),
    S4(S4Serializer.class, S4Deserializer.class);

    final Class<?> serializer;
    final Class<?> deserializer;

    Serde(Class<?> serializer, Class<?> deserializer) {
      this.serializer = serializer;
      this.deserializer = deserializer;
    }
  }

  public final String label;
  private final Serde serde;

  Contender(String label, Serde serde) {
    this.label = label;
    this.serde = serde;
  }

  /** Each round starts with another contender, so that none always follows the same one. */
  public static List<Contender> inTurn(List<Contender> contenders, int round) {
    List<Contender> order = new ArrayList<>(contenders);
    Collections.rotate(order, round);
    return order;
  }

  /** The settings of a new random key, for a producer and its consumer. */
  public Map<String, Object> newKey() {
    return switch (this) {
      case PLAIN -> Map.of();
      case TINK -> Map.of(TinkKeys.SETTING, TinkKeys.generate());
      case S4_FORMAT_1 -> Map.of("s4.key", Secret.random(Format.V1).reveal());
      case S4_FORMAT_2 -> Map.of("s4.key", Secret.random(Format.V2).reveal());
      case S4 -> Map.of("s4.key", Secret.random(Format.V3).reveal());
      case S4_ZSTD -> Map.of("s4.key", Secret.random(Format.V3).reveal(), "s4.compression", "zstd");
      case TINK_DICTIONARY, S4_FORMAT_2_DICTIONARY, S4_DICTIONARY ->
          throw new IllegalStateException(label + " needs a dictionary.");
    };
  }

  /** The same, with this dictionary if the contender uses one. */
  public Map<String, Object> newKey(byte[] dictionary) {
    return switch (this) {
      case TINK_DICTIONARY ->
          Map.of(TinkKeys.SETTING, TinkKeys.generate(), ZstdFrames.DICTIONARY, dictionary);
      case S4_FORMAT_2_DICTIONARY ->
          Map.of("s4.keyring", ThrowawayKeyring.withDictionary(Format.V2, dictionary));
      case S4_DICTIONARY ->
          Map.of("s4.keyring", ThrowawayKeyring.withDictionary(Format.V3, dictionary));
      default -> newKey();
    };
  }

  /** Adds this contender's serializer to a producer's other settings. */
  public Map<String, Object> producer(Map<String, ?> others) {
    Map<String, Object> settings = intercepted(others, S4ProducerInterceptor.class);
    settings.put("key.serializer", ByteArraySerializer.class.getName());
    settings.put("value.serializer", serde.serializer.getName());
    return settings;
  }

  public Map<String, Object> consumer(Map<String, ?> others) {
    Map<String, Object> settings = intercepted(others, S4ConsumerInterceptor.class);
    settings.put("key.deserializer", ByteArrayDeserializer.class.getName());
    settings.put("value.deserializer", serde.deserializer.getName());
    return settings;
  }

  private Map<String, Object> intercepted(Map<String, ?> others, Class<?> interceptor) {
    Map<String, Object> settings = new HashMap<>(others);
    if (serde == Serde.S4) {
      settings.put("interceptor.classes", interceptor.getName());
    }
    return settings;
  }
}
