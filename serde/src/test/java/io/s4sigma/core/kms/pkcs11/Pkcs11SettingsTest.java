package io.s4sigma.core.kms.pkcs11;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.kafka.S4KmsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class Pkcs11SettingsTest {
  static final String LIBRARY = "s4sigma.pkcs11.library";

  @BeforeEach
  void nameAFileThatIsNoLibrary(@TempDir Path folder) throws Exception {
    System.setProperty(LIBRARY, "" + Files.createFile(folder.resolve("empty.so")));
  }

  @AfterEach
  void forgetIt() {
    System.clearProperty(LIBRARY);
  }

  private static void assertRefused(String uri, Map<String, String> settings, String words) {
    assertThatThrownBy(() -> new Pkcs11Kms().configure(uri, settings))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(words);
  }

  @ParameterizedTest
  @CsvSource({
    "pkcs11:object=k;module-path=/x.so, and no more",
    "pkcs11:token=t;object=k, only by its slot",
    "pkcs11:slot-id=1, object=LABEL",
    "pkcs11:object=a;object=b, object=LABEL",
    "pkcs11:object=%zz, two hex digits",
    "pkcs11:slot-id=1%0Alibrary=/x.so;object=k, decimal number",
    "pkcs11:slot-id=2147483648;object=k, decimal number"
  })
  void aUriNamesOnlyALabelAndASlot(String uri, String words) {
    assertRefused(uri, Map.of("pin", "1234"), words);
  }

  @Test
  void theDocsHaveEachSettingAndNoOther() throws Exception {
    String page = Files.readString(Path.of("../docs/reference/settings.md"));
    assertThat(Pattern.compile("`s4\\.kms\\.pkcs11\\.([a-z.]+)`").matcher(page).results())
        .map(found -> found.group(1))
        .hasSameElementsAs(Pkcs11Kms.SETTINGS);
  }

  @Test
  void aLabelIsPercentEncoded() {
    assertThat(Pkcs11Uri.parse("pkcs11:object=a%20b+c;type=secret-key;slot-id=7"))
        .isEqualTo(new Pkcs11Uri("a b+c", "7"));
  }

  @Test
  void noSettingCanNameTheLibrary() {
    assertRefused("pkcs11:object=k", Map.of("pin", "1", "library", "/x.so"), "S4_PKCS11_LIBRARY");
    assertRefused("pkcs11:object=k", Map.of("pin", "1", "slot", "1\nlibrary=/x.so"), "decimal");
    System.setProperty(LIBRARY, "");
    assertRefused("pkcs11:object=k", Map.of("pin", "1"), "No PKCS#11 library");
  }

  @Test
  void thereIsOnePin() {
    assertRefused("pkcs11:object=k", Map.of(), "Set one of");
    assertRefused("pkcs11:object=k", Map.of("pin", "1", "pin.file", "f"), "Set one of");
  }

  @Test
  void aLibraryThatDoesNotLoadIsNoRefusal() {
    Pkcs11Kms kms = new Pkcs11Kms();
    kms.configure("pkcs11:object=k", Map.of("pin", "1234"));

    assertThatThrownBy(() -> kms.unwrap(new byte[60], new byte[32]))
        .isInstanceOfSatisfying(S4KmsException.class, e -> assertThat(e.isRefusal()).isFalse())
        .hasMessageContaining("Check the library");
  }
}
