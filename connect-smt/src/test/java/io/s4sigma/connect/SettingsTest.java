package io.s4sigma.connect;

import static io.s4sigma.connect.Plugins.KEY;
import static io.s4sigma.connect.Plugins.SECRET;
import static io.s4sigma.connect.Plugins.decrypt;
import static io.s4sigma.connect.Plugins.encrypt;
import static io.s4sigma.connect.Plugins.record;
import static io.s4sigma.connect.Plugins.settings;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.ConfigValue;
import org.apache.kafka.connect.errors.ConnectException;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
  private static List<String> errors(ConfigDef definition, Map<String, String> settings) {
    return definition.validate(settings).stream()
        .flatMap(value -> value.errorMessages().stream())
        .toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          s4.key=                                   | No key is set
          s4.key=c2hvcnQ=                           | 32 random bytes
          s4.keyring.path=no-such-file              | no-such-file
          s4.keyring.path=a s4.key=b                | one source
          s4.keyring=${file:/a:b}                   | config.providers
          s4.key.provider=com.example.Missing       | lib folder
          s4.key.provider=java.lang.String          | S4KeyProvider
          s4.kms.max.outage.ms=600000               | without a KMS key
          s4.converter=com.example.Missing          | installed on the worker
          s4.converter=java.lang.String             | implements org.apache.kafka
          s4.fields=a..b                            | stray dot
          s4.fields=,                               | Name a field
          s4.fields=a s4.schema.prefix=clear        | whole values
          s4.fields.absent=yes                      | s4.fields.absent
          s4.encoding=hex                           | s4.encoding
          s4.fields=a s4.encoding=bytes             | s4.fields.encoding
          s4.bind=topic,key                         | Bind to topic alone
          s4.bind=topic s4.plaintext=accept         | would defeat
          s4.fields=a s4.converter=org.apache.kafka.connect.json.JsonConverter | need none
          """)
  void aBadSettingShowsOnceInValidationAndStopsATask(String lines, String fix) {
    Map<String, String> settings = settings(lines.split(" "));
    assertThat(errors(new S4Decrypt<SinkRecord>().config(), settings))
        .singleElement()
        .asString()
        .contains(fix);
    assertThatExceptionOfType(ConfigException.class).isThrownBy(() -> decrypt(lines.split(" ")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          s4.feilds=card                    | Did you mean s4.fields?
          fields=card                       | is called s4.fields
          s4.sync.interval=0                | no stream mode
          s4.converter.schemas.enable=false | no converter
          """)
  void aNameThatValidationCannotSeeStopsTheTask(String line, String fix) {
    assertThatExceptionOfType(ConfigException.class)
        .isThrownBy(() -> encrypt(line))
        .withMessageContaining(fix);
  }

  @Test
  void goodSettingsPassWithEmptyValuesAndTheWorkersOwnNames() {
    String[] lines = {
      "s4.fields=", "s4.converter=", "s4.key.provider=", "s4.key= " + KEY, "type=x", "predicate=y"
    };
    assertThat(errors(new S4Encrypt<SinkRecord>().config(), settings(lines))).isEmpty();
    assertThat(encrypt(lines).apply(record(null, SECRET)).value()).isInstanceOf(String.class);
  }

  @Test
  void validationHidesAKey() {
    List<ConfigValue> values = new S4Converter().config().validate(settings("s4.key=" + KEY + "x"));
    assertThat(values.toString()).contains("32 random bytes").doesNotContain(KEY);
  }

  @Test
  void theConverterTakesNeitherFieldsNorRecordKeys() {
    assertThat(errors(new S4Converter().config(), settings("s4.fields=a")))
        .singleElement()
        .asString()
        .contains("use the transforms");
  }

  @Test
  void anInstanceWithoutSettingsPassesNothing() {
    assertThatExceptionOfType(ConnectException.class)
        .isThrownBy(() -> new S4Encrypt<SinkRecord>().apply(record(null, SECRET)))
        .withMessageContaining("configure");
  }
}
