package io.s4sigma.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Makes string serdes from settings alone, as Kafka does, and closes them after the test. */
final class Clients implements AfterEachCallback {
  /** New for each test, so that tests share no metrics. */
  final Secret key = Secret.random();

  private final List<AutoCloseable> made = new ArrayList<>();

  /** Names and values in turn, with {@link #key} unless they give a key source. */
  Map<String, Object> settings(Object... pairs) {
    Map<String, Object> settings = new HashMap<>();
    settings.put("s4.serializer", StringSerializer.class.getName());
    settings.put("s4.deserializer", StringDeserializer.class.getName());
    for (int i = 0; i < pairs.length; i += 2) {
      settings.put((String) pairs[i], pairs[i + 1]);
    }
    if (settings.keySet().stream().noneMatch(name -> name.startsWith("s4.key"))) {
      settings.put("s4.key", key.reveal());
    }
    return settings;
  }

  S4Serializer<String> serializer(Object... pairs) {
    S4Serializer<String> serializer = closing(new S4Serializer<>());
    serializer.configure(settings(pairs), false);
    return serializer;
  }

  S4Deserializer<String> deserializer(Object... pairs) {
    S4Deserializer<String> deserializer = closing(new S4Deserializer<>());
    deserializer.configure(settings(pairs), false);
    return deserializer;
  }

  <C extends AutoCloseable> C closing(C client) {
    made.add(client);
    return client;
  }

  /** A record on the topic "t" under the given key. */
  byte[] record(KeyEntry under, String value) {
    return serializer("s4.key", under.secret().reveal()).serialize("t", value);
  }

  @Override
  public void afterEach(ExtensionContext context) throws Exception {
    for (AutoCloseable client : made) {
      client.close();
    }
  }

  static KeyEntry writer(String... patterns) {
    return new KeyEntry(Secret.random(), true, List.of(patterns));
  }

  static KeyEntry reading(KeyEntry key) {
    return new KeyEntry(key.secret(), key.dictionary(), false, key.patterns());
  }

  static String keyring(KeyEntry... keys) {
    return KeyringWriter.reveal(new Keyring(List.of(keys), null));
  }

  static long keyId(byte[] record) {
    return Header.parse(record).keyId();
  }

  static S4SerializationException failsAs(Reason reason, ThrowingCallable call) {
    S4SerializationException failure = catchThrowableOfType(S4SerializationException.class, call);
    assertThat(failure).as("a failure as " + reason).isNotNull();
    assertThat(failure.reason()).isEqualTo(reason);
    assertThat(failure).hasMessageStartingWith(reason + ": ");
    return failure;
  }
}
