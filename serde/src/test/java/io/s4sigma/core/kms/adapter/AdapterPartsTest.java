package io.s4sigma.core.kms.adapter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.kafka.S4KmsException;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AdapterPartsTest {
  @TempDir Path folder;

  private static AdapterSettings settings(Map<String, String> given) {
    return new AdapterSettings("x", given, List.of("token", AdapterSettings.ALLOW_HTTP));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"https://a.invalid", "http://127.0.0.1:1", "http://LOCALHOST", "http://[::1]"})
  void tlsAndLoopbackNeedNoOptIn(URI server) {
    assertThatCode(() -> settings(Map.of()).requireSafe(server)).doesNotThrowAnyException();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"http://a.invalid", "http://127.0.0.1.a.invalid", "http://localhost.invalid"})
  void otherPlainHttpDoes(URI server) {
    assertThatThrownBy(() -> settings(Map.of("allow.http", "false")).requireSafe(server))
        .hasMessageContaining("s4.kms.x.allow.http=true");
    settings(Map.of("allow.http", "TRUE")).requireSafe(server);
  }

  @Test
  void anUnknownSettingIsCorrected() {
    assertThatThrownBy(() -> settings(Map.of("tokn", "t"))).hasMessageContaining("s4.kms.x.token?");
  }

  @Test
  void aCredentialReadsAsPeopleSaveIt() throws Exception {
    Path file = Files.writeString(folder.resolve("t"), "\uFEFF  s3cret \r\n\r\n");

    assertThat(CredentialFile.read(file, "it")).isEqualTo("s3cret");
  }

  @ParameterizedTest
  @CsvSource({"UTF-16, s3cret", "UTF-16LE, s3cret", "UTF-16BE, s3cret", "ISO-8859-1, s3creté"})
  void aCredentialInAnotherEncodingIsRefusedAndNotQuoted(Charset charset, String text)
      throws Exception {
    Path file = Files.writeString(folder.resolve("t"), text, charset);

    assertThatThrownBy(() -> CredentialFile.read(file, "it"))
        .hasMessageContainingAll("UTF-16 or Latin-1", "Save it as UTF-8")
        .hasMessageNotContaining("s3cret");
  }

  @Test
  void aFileThatHoldsNoCredentialIsAnOutageThatQuotesNothing() throws Exception {
    for (Path file :
        List.of(
            folder,
            folder.resolve("s3cret"),
            Files.writeString(folder.resolve("empty"), "\n"),
            Files.writeString(folder.resolve("two"), "s3cret\ns3cret"),
            Files.writeString(folder.resolve("long"), "s3cret".repeat(20_000)))) {
      assertThatThrownBy(() -> CredentialFile.read(file, "the.setting"))
          .isInstanceOfSatisfying(S4KmsException.class, e -> assertThat(e.isRefusal()).isFalse())
          .hasMessageContaining("the.setting")
          .hasMessageNotContaining("s3cret");
    }
  }
}
