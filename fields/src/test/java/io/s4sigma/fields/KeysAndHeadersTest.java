package io.s4sigma.fields;

import static io.s4sigma.fields.Fields.SECRET;
import static io.s4sigma.fields.Fields.TOPIC;
import static io.s4sigma.fields.Fields.refusal;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.kafka.S4KeyDeserializer;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The field serde does for record keys and headers what that of whole values does. */
class KeysAndHeadersTest {
  private static final String VALUE = "{\"card\":\"" + SECRET + "\"}";

  private final Map<String, Object> settings =
      Map.of(
          "s4.keyring",
          KeyringWriter.reveal(
              new Keyring(
                  List.of(new KeyEntry(Secret.random(Format.V3), true, List.of())),
                  null,
                  List.of(RecordKeySecret.random(List.of(TOPIC))))),
          "s4.fields",
          "card",
          "s4.headers",
          "card",
          "s4.bind",
          "key");

  @AutoClose
  final S4KeySerializer<String> keys = new S4KeySerializer<>(new StringSerializer(), settings);

  @AutoClose
  final S4FieldSerializer<String> values =
      new S4FieldSerializer<>(new StringSerializer(), settings);

  @AutoClose
  final S4KeyDeserializer<String> keyReader =
      new S4KeyDeserializer<>(new StringDeserializer(), settings);

  @AutoClose
  final S4FieldDeserializer<String> reader =
      new S4FieldDeserializer<>(new StringDeserializer(), settings);

  private final Headers headers = new RecordHeaders().add("card", SECRET.getBytes(UTF_8));

  @Test
  void aSecretFieldMayBeTheRecordKeyOnlyWhereThatIsHidden() {
    byte[] key = keys.serialize(TOPIC, headers, SECRET);
    byte[] value = values.serialize(TOPIC, headers, VALUE);
    byte[] header = headers.lastHeader("card").value();
    assertThat(List.of(key, value, header))
        .noneMatch(stored -> new String(stored, UTF_8).contains(SECRET));

    Headers received = new RecordHeaders().add("card", header);
    assertThat(keyReader.deserialize(TOPIC, received, key)).isEqualTo(SECRET);
    assertThat(reader.deserialize(TOPIC, received, value)).isEqualTo(VALUE);
    assertThat(received.lastHeader("card").value()).asString().isEqualTo(SECRET);

    keys.serialize("other", headers, SECRET);
    assertThat(refusal(Reason.MISCONFIGURED, () -> values.serialize("other", headers, VALUE)))
        .contains("record key");
  }

  @Test
  void aTombstoneNeedsTheKeyWrapperAndHasItsHeadersSealed() {
    assertThat(refusal(Reason.MISCONFIGURED, () -> values.serialize(TOPIC, headers, null)))
        .contains("S4KeySerializer");

    keys.serialize(TOPIC, headers, "k");
    assertThat(values.serialize(TOPIC, headers, null)).isNull();
    assertThat(headers.lastHeader("card").value()).hasSize(77);
  }

  @Test
  void aConsumerWithoutTheKeyWrapperIsRefusedAndSoIsStreams() {
    reader.onUpdate(new ClusterResource("cluster"));
    assertThat(
            refusal(
                Reason.MISCONFIGURED,
                () -> reader.deserialize(TOPIC, new RecordHeaders(), new byte[1])))
        .contains("S4KeyDeserializer");
    assertThatThrownBy(() -> Fields.around(Serdes.String(), "s4.fields=card", "s4.headers=card"))
        .hasMessageContaining("Streams cannot use s4.headers");
  }
}
