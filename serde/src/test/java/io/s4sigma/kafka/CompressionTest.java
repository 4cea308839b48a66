package io.s4sigma.kafka;

import static io.s4sigma.kafka.Clients.failsAs;
import static io.s4sigma.kafka.Clients.keyring;
import static io.s4sigma.kafka.Clients.reading;
import static io.s4sigma.kafka.Orders.order;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CompressionTest {
  @RegisterExtension final Clients clients = new Clients();
  @RegisterExtension final Logs logs = new Logs();
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "V1, false, , false",
    "V1, false, zstd, false",
    "V2, false, , false",
    "V2, false, ZSTD, true",
    "V2, true, , true",
    "V2, true, auto, true",
    "V2, true, zstd, true",
    "V2, true, none, false"
  })
  void theKeyAndTheSettingDecide(
      Format format, boolean dictionary, String setting, boolean compressed) {
    KeyEntry key = dictionary ? Orders.key(Orders.dictionary()) : Orders.key(format);
    var writer = clients.serializer("s4.keyring", keyring(key), "s4.compression", setting);
    var reader = clients.deserializer("s4.keyring", keyring(key));

    for (String topic : List.of("a", "b")) {
      byte[] record = writer.serialize(topic, order(1));
      assertThat(Header.parse(record).format()).isEqualTo(format);
      assertThat(Header.parse(record).has(Layout.COMPRESSED)).isEqualTo(compressed);
      assertThat(reader.deserialize(topic, record)).isEqualTo(order(1));
    }
    assertThat(logs.text().lines().filter(line -> line.contains("are not compressed")))
        .hasSize(format == Format.V1 && setting != null ? 1 : 0);
  }

  @Test
  void aRunningWriterCompressesAfterARotationAndCountsWhatItSaves() throws Exception {
    KeyEntry old = Orders.key(Format.V1);
    KeyEntry next = Orders.key(Orders.dictionary());
    Path file = Files.writeString(folder.resolve("k"), keyring(old));
    Object[] settings = {"s4.keyring.path", file.toString(), "s4.keyring.reload.ms", 20};
    var writer = clients.serializer(settings);
    var reader = clients.deserializer(settings);
    byte[] before = writer.serialize("t", order(1));

    Files.writeString(file, keyring(reading(old), next));
    await().until(() -> Clients.keyId(writer.serialize("other", "v")) == next.key().id());
    assertThat(Jmx.metric(folder.getFileName(), "bytes-saved-total")).isEqualTo(0L);
    byte[] after = writer.serialize("t", order(1));

    assertThat(after.length).isLessThan(before.length);
    assertThat(Jmx.metric(folder.getFileName(), "bytes-saved-total"))
        .isEqualTo((long) before.length - after.length);
    assertThat(List.of(before, after)).map(r -> reader.deserialize("t", r)).containsOnly(order(1));
    assertThat(logs.text()).doesNotContain("S4K2", "N6Qw", "kettle");
  }

  @Test
  void theSingleKeyMayBeOfFormat2ButCannotHaveADictionary() {
    String key = Secret.random(Format.V2).reveal();
    byte[] record = clients.serializer("s4.key", " " + key + "\n").serialize("t", "v");

    assertThat(Header.parse(record).format()).isEqualTo(Format.V2);
    failsAs(
        Reason.UNKNOWN_KEY,
        () -> clients.deserializer("s4.key", key.substring(5)).deserialize("t", record));
    assertThat(Secret.parse(key).deriveJoinSecret().reveal())
        .isEqualTo(Secret.parse(key.substring(5)).deriveJoinSecret().reveal());
    assertThatThrownBy(() -> clients.serializer("s4.key", key.replace("S4K2-", "S4K2D-")))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("only a keyring")
        .hasMessageNotContaining(key.substring(5, 15));
  }

  @Test
  void aChangedVersionIsCalledDamageAndNotAReasonToUpgrade() {
    byte[] record = clients.serializer().serialize("t", "v");
    var reader = clients.deserializer();

    record[3] = 2;
    assertThat(failsAs(Reason.UNSUPPORTED_VERSION, () -> reader.deserialize("t", record)))
        .hasMessageContaining("damaged")
        .hasMessageNotContaining("Upgrade");
    record[3] = 4;
    assertThat(failsAs(Reason.UNSUPPORTED_VERSION, () -> reader.deserialize("t", record)))
        .hasMessageContaining("Upgrade");
  }

  @Test
  void aKeyOrADictionaryInTheWrongSettingIsNotShown() {
    String key = Secret.random(Format.V2).reveal().replace("=", "");
    String dictionary = Base64.getEncoder().withoutPadding().encodeToString(Orders.dictionary());
    for (String secret : List.of(key, dictionary)) {
      for (String name :
          List.of("s4.keyring.path", "s4.compression", "s4.key.provider", "s4.keyring")) {
        assertThatThrownBy(() -> clients.serializer(name, secret))
            .isInstanceOf(ConfigException.class)
            .hasMessageNotContaining(secret.substring(8, 30));
      }
    }
  }
}
