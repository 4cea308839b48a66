package io.s4sigma.kafka;

import static io.s4sigma.kafka.Clients.failsAs;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.kafka.S4SerializationException.Reason;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.LongSerializer;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A zero byte is not proof of framing, and what follows it may be a secret. */
class SchemaPrefixTest {
  private static final byte[] STARTS_WITH_ZERO = {0, 'p', 'i', 'n', '1', '2'};

  @RegisterExtension final Clients clients = new Clients();

  private record Adding(String header, String content) implements Serializer<byte[]> {
    @Override
    public byte[] serialize(String topic, byte[] data) {
      return data;
    }

    @Override
    public byte[] serialize(String topic, Headers headers, byte[] data) {
      headers.add(header, content.getBytes(UTF_8));
      return data;
    }
  }

  private <T> Serializer<T> clearing(Serializer<T> wrapped) {
    return clients.closing(
        new S4Serializer<>(wrapped, clients.settings("s4.schema.prefix", "clear")));
  }

  @ParameterizedTest
  @CsvSource({
    "__value_schema_id, 1",
    "apicurio.value.globalId, 1",
    "apicurio.value.contentId, 1",
    "content-type, avro/binary+1",
    "x-Schema-Id, 1"
  })
  void aSerializerThatPutsTheIdInAHeaderIsRefused(String header, String content) {
    var serializer = clearing(new Adding(header, content));

    assertThat(
            failsAs(
                Reason.MISCONFIGURED,
                () -> serializer.serialize("t", new RecordHeaders(), STARTS_WITH_ZERO)))
        .hasMessageContainingAll("header", "s4.schema.prefix");
  }

  @Test
  void bytesThatComeWithSuchAHeaderAreRefused() {
    Headers headers = new RecordHeaders().add("__value_schema_id", new byte[17]);
    var serializer = clearing(new ByteArraySerializer());

    failsAs(Reason.MISCONFIGURED, () -> serializer.serialize("t", headers, STARTS_WITH_ZERO));
  }

  @Test
  void theKeysIdAndTheUsersOwnHeadersAreNoReason() {
    Headers headers =
        new RecordHeaders().add("__key_schema_id", new byte[17]).add("schemaId", new byte[1]);

    assertThat(clearing(new Adding("trace", "1")).serialize("t", headers, STARTS_WITH_ZERO))
        .startsWith(0, 'p', 'i', 'n', '1', 0xF5);
  }

  @ParameterizedTest
  @CsvSource({
    "value.schema.id.serializer, io.confluent.kafka.serializers.schema.id.HeaderSchemaIdSerializer",
    "apicurio.registry.headers.enabled, true"
  })
  void settingsThatPutTheIdInAHeaderStopTheStart(String name, String value) {
    assertThatThrownBy(() -> clients.serializer("s4.schema.prefix", "clear", name, value))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(name);
    assertThat(clients.serializer(name, value).serialize("t", "v")).startsWith(0xF5);
  }

  @Test
  void kafkasOwnSerializersFrameNothing() {
    failsAs(Reason.MISCONFIGURED, () -> clearing(new LongSerializer()).serialize("t", 4111L << 32));
    var wide = clients.serializer("s4.schema.prefix", "clear", "serializer.encoding", "UTF-16BE");
    failsAs(Reason.MISCONFIGURED, () -> wide.serialize("t", "pin 1234"));
  }
}
