package io.s4sigma.fields;

import static io.s4sigma.fields.Fields.KEY;
import static io.s4sigma.fields.Fields.SECRET;
import static io.s4sigma.fields.Fields.TOPIC;
import static io.s4sigma.fields.Fields.around;
import static io.s4sigma.fields.Fields.json;
import static io.s4sigma.fields.Fields.masked;
import static io.s4sigma.fields.Fields.open;
import static io.s4sigma.fields.Fields.refusal;
import static io.s4sigma.fields.Fields.roundTrip;
import static io.s4sigma.fields.Fields.seal;
import static io.s4sigma.fields.Fields.settings;
import static io.s4sigma.fields.Fields.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.JsonFactory;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.kafka.S4KeyDeserializer;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.io.File;
import java.lang.management.ManagementFactory;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import javax.management.ObjectName;
import org.apache.avro.util.Utf8;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FieldSerdeTest {
  private static final String VALUE = json("{'a':'" + SECRET + "'}");

  /** Run where there is no Avro. */
  public static final class BySettings implements Callable<String> {
    @Override
    public String call() {
      try (Serde<String> serde = new S4FieldSerde<>()) {
        serde.configure(
            settings(
                "s4.fields=a",
                "s4.serializer=" + StringSerializer.class.getName(),
                "s4.deserializer=" + StringDeserializer.class.getName()),
            false);
        String stored = seal(serde, json("{'a':1}"));
        return masked(stored)
            + open(serde, stored)
            + refusal(Reason.BAD_FIELD, () -> open(serde, "x"));
      }
    }
  }

  @Test
  void jsonNeedsNeitherAvroNorJacksonsDataBinding() throws Exception {
    List<URL> jars = new ArrayList<>();
    for (String jar : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      if (!jar.matches(".*(avro|databind|connect-json|jakarta).*")) {
        jars.add(Path.of(jar).toUri().toURL());
      }
    }
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    // Left open: the fuzzer instruments every loaded class, later in this JVM.
    ClassLoader loader =
        new URLClassLoader(jars.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
    try {
      Thread.currentThread().setContextClassLoader(loader);
      assertThatThrownBy(() -> loader.loadClass("org.apache.avro.Schema"))
          .isInstanceOf(ClassNotFoundException.class);
      Object run = loader.loadClass(BySettings.class.getName()).getConstructor().newInstance();
      assertThat(((Callable<?>) run).call()).asString().startsWith(json("{'a':#}{'a':1}bad-field"));
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "s4.fields=, No field is named",
    "s4.fields=a[0], subscript",
    "s4.fields.tag=PII, Did you mean s4.fields.tags?",
    "s4.sync.interval=5, no stream mode",
    "s4.unsynchronized=skip, no stream mode",
    "s4.bind=topic, cannot bind",
    "s4.serializer=io.s4sigma.kafka.S4Serializer, the class that you used before",
    "s4.deserializer=io.s4sigma.fields.S4FieldDeserializer, the class that you used before"
  })
  void aWrongSettingIsRefusedWithItsFix(String line, String reason) {
    assertThatThrownBy(() -> new S4FieldSerde<>().configure(settings("s4.fields=a", line), false))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(reason);
  }

  @Test
  @EnabledIfSystemProperty(named = "oldest", matches = "true")
  void theOldestLibrariesAreTheOnesThatRun() {
    assertThat(Serde.class.getResource("Serde.class")).asString().contains("clients-3.4.1.jar");
    assertThat(new JsonFactory().version()).hasToString("2.15.0");
    assertThat(Utf8.class.getResource("Utf8.class")).asString().contains("avro-1.11.4.jar");
  }

  @Test
  void itIsNotForKeysAndDoesNothingUnconfigured() {
    assertThatThrownBy(() -> new S4FieldSerializer<>().configure(settings("s4.fields=a"), true))
        .hasMessageContaining("is for values");
    refusal(Reason.MISCONFIGURED, () -> seal(new S4FieldSerde<>(Serdes.String()), VALUE));
  }

  @Test
  void clientsThatShareAnInstanceMustNameTheSameFields() {
    S4FieldSerializer<String> shared = new S4FieldSerializer<>(new StringSerializer());
    shared.configure(settings("s4.fields=a"), false);
    assertThatThrownBy(() -> shared.configure(settings("s4.fields=b"), false))
        .hasMessageContaining("other values for s4.fields");
  }

  @Test
  void nullStaysNullAndASliceIsReadWhereItIs() {
    Serde<String> serde = text("s4.fields=a");
    assertThat(roundTrip(serde, null)).isNull();
    ByteBuffer slice =
        ByteBuffer.wrap(("xx" + seal(serde, VALUE)).getBytes(UTF_8)).position(2).slice();
    var reader = (S4FieldDeserializer<String>) serde.deserializer();
    assertThat(reader.deserialize(TOPIC, new RecordHeaders(), slice)).isEqualTo(VALUE);
    assertThat(slice.position()).isZero();
  }

  @Test
  void theWrappedSerdesErrorsAreRedacted() {
    Deserializer<String> quoting =
        (topic, bytes) -> {
          throw new IllegalStateException(new String(bytes, UTF_8));
        };
    Serde<String> serde = around(Serdes.serdeFrom(new StringSerializer(), quoting), "s4.fields=a");
    refusal(Reason.WRAPPED_SERDE, () -> roundTrip(serde, VALUE));
  }

  @Test
  void fieldsCanBeBoundToTheirTopicAndRecordKey() {
    Map<String, Object> settings =
        settings(
            "s4.fields=a",
            "s4.bind=topic,key",
            "key.deserializer=" + S4KeyDeserializer.class.getName());
    Serializer<byte[]> keys = new S4KeySerializer<>();
    keys.configure(settings, true);
    Serializer<String> values = new S4FieldSerializer<>(new StringSerializer(), settings);
    Deserializer<String> reader = new S4FieldDeserializer<>(new StringDeserializer(), settings);
    for (byte[] key : Arrays.asList(new byte[] {1}, null)) {
      Headers headers = new RecordHeaders();
      keys.serialize(TOPIC, headers, key);
      byte[] stored = values.serialize(TOPIC, headers, VALUE);
      assertThat(read(reader, TOPIC, key, stored)).isEqualTo(VALUE);
      refusal(Reason.NOT_AUTHENTIC, () -> read(reader, TOPIC, new byte[] {2}, stored));
      refusal(Reason.NOT_AUTHENTIC, () -> read(reader, "other", key, stored));
    }
  }

  private static String read(Deserializer<String> reader, String topic, byte[] key, byte[] value) {
    Headers headers = new RecordHeaders();
    if (key != null) {
      new S4KeyDeserializer<>().deserialize(topic, headers, key);
    }
    return reader.deserialize(topic, headers, value);
  }

  @Test
  void eachFieldAndEachFailureIsCountedOnce(@TempDir Path folder) throws Exception {
    Path keyring =
        Files.writeString(folder.resolve("counted"), "s4-keyring 2\n" + keyLine() + "\nend\n");
    try (Serde<String> serde = text("s4.fields=a,b", "s4.key=", "s4.keyring.path=" + keyring)) {
      roundTrip(serde, json("{'a':1,'b':2}"));
      refusal(Reason.BAD_FIELD, () -> seal(serde, "{}"));
      refusal(Reason.NOT_ENCRYPTED, () -> open(serde, VALUE));
      var server = ManagementFactory.getPlatformMBeanServer();
      ObjectName bean =
          server
              .queryNames(new ObjectName("io.s4sigma:type=s4-metrics,keys=*counted*"), null)
              .iterator()
              .next();
      Map<String, Integer> counts =
          Map.of(
              "records-sealed",
              2,
              "records-opened",
              2,
              "failures-bad-field",
              1,
              "failures-not-encrypted",
              1);
      for (var count : counts.entrySet()) {
        assertThat(((Number) server.getAttribute(bean, count.getKey() + "-total")).intValue())
            .as(count.getKey())
            .isEqualTo(count.getValue());
      }
    }
  }

  private static String keyLine() {
    return new KeyEntry(Secret.parse(KEY), true, List.of()).revealLine();
  }
}
