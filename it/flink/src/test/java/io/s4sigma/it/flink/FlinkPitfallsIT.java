package io.s4sigma.it.flink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.it.support.TestKeyring;
import io.s4sigma.kafka.S4Deserializer;
import java.util.Map;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.functions.InvalidTypesException;
import org.apache.flink.configuration.GlobalConfiguration;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.KafkaSourceBuilder;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** What docs/guides/flink.md warns of does happen. No job runs here. */
class FlinkPitfallsIT {
  @AutoClose final TestKeyring keyring = new TestKeyring();

  private final String path = keyring.path().toString();

  private static <T> KafkaSourceBuilder<T> source(KafkaRecordDeserializationSchema<T> schema) {
    return KafkaSource.<T>builder()
        .setBootstrapServers("127.0.0.1:1")
        .setTopics("orders")
        .setDeserializer(schema);
  }

  @Test
  @SuppressWarnings("unchecked") // A class literal has no type argument, which is the pitfall.
  void valueOnlyCannotTellTheTypeOfTheValues() {
    KafkaRecordDeserializationSchema<String> schema =
        KafkaRecordDeserializationSchema.valueOnly(
            S4Deserializer.class, Map.of("s4.keyring.path", path));
    KafkaSource<String> source = source(schema).build();
    var env = new StreamExecutionEnvironment();

    assertThatThrownBy(() -> env.fromSource(source, WatermarkStrategy.noWatermarks(), "orders"))
        .isInstanceOf(InvalidTypesException.class)
        .hasMessageContaining("TypeVariable 'T'");
  }

  @Test
  void theSourceRefusesOurDeserializerAsAProperty() {
    var builder =
        source(new Encrypted.Reader(Map.of("s4.keyring.path", path)))
            .setProperty("value.deserializer", S4Deserializer.class.getName());

    assertThatThrownBy(builder::build).hasMessageContaining("does not deserialize byte[]");
  }

  @Test
  void theWriterRefusesStreamMode() {
    var writer =
        new Encrypted.Writer("orders", Map.of("s4.keyring.path", path, "s4.sync.interval", "0"));

    assertThatThrownBy(() -> writer.open(null, null))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("s4.sync.interval");
  }

  @Test
  void nothingResolvesAConfigProvidersReference() {
    var reader =
        new Encrypted.Reader(
            Map.of(
                "config.providers", "file",
                "config.providers.file.class",
                    "org.apache.kafka.common.config.provider.FileConfigProvider",
                "s4.key", "${file:" + path + ":key}"));

    assertThatThrownBy(() -> reader.open(null))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("ConfigProvider");
  }

  @Test
  void flinkDoesNotMaskOurSecretSettings() {
    assertThat(GlobalConfiguration.isSensitive("ssl.key.password")).isTrue();
    assertThat(GlobalConfiguration.isSensitive("s4.key")).isFalse();
    assertThat(GlobalConfiguration.isSensitive("s4.keyring")).isFalse();
  }
}
