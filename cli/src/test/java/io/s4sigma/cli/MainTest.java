package io.s4sigma.cli;

import static io.s4sigma.cli.Run.s4;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MainTest {
  private static Run run(String line) {
    return s4((Object[]) line.split(" "));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "keys",
        "keys new",
        "keys add",
        "keys activate",
        "keys list",
        "keys remove",
        "keys export",
        "keys train",
        "people",
        "people init",
        "people status",
        "people erase",
        "produce",
        "consume",
        "inspect",
        "audit",
        "completion"
      })
  void helpHasExamples(String command) {
    assertThat(run(command + " --help").exits(0).out())
        .containsPattern("(?s)Example.*s4 " + command);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "audt | did you mean",
        "streams encrypt --from a | the full archive",
        "keys | s4 keys --help",
        "audit --topic t | add --bootstrap-server",
        "audit --topic t --forbid-key= | 16 hexadecimal digits",
        "audit --topic t --keyring= | --keyring is empty",
        "produce --topic t | add --keyring",
        "produce --topic t --command-config nowhere | no such file",
        "consume --topic t --bootstrap-server 127.0.0.1:1 --keyring k --offset 3 | needs --partition",
        "consume --topic t --bootstrap-server 127.0.0.1:1 --keyring k --group g --partition 0 | --group",
        "produce --topic t --null-marker \uFFFD | argument 5 is not text",
        "keys new \uFFFD | LC_ALL",
        "people status | add --store",
        "people status --store= | --store is empty",
        "produce --topic t --bootstrap-server 127.0.0.1:1 --keyring k --person ann | never a name",
        "produce --topic t --bootstrap-server 127.0.0.1:1 --keyring k --person key | add --store",
        "produce --topic t --bootstrap-server 127.0.0.1:1 --keyring k --store jdbc:sqlite:p | add --person",
        "produce --topic t --bootstrap-server 127.0.0.1:1 --keyring k --store jdbc:sqlite:p --person key | add --key-separator",
        "inspect | --hex HEX",
        "inspect --hex f5z | hexadecimal"
      })
  void wrongUsageGetsItsFixOnStandardError(String line, String fix) {
    Run run = run(line).exits(2);
    assertThat(run.out()).isEmpty();
    assertThat(run.err()).startsWith("s4: error: ").contains(fix);
  }

  @Test
  void aBrokenLoginIsNotQuoted(@TempDir Path folder) throws IOException {
    Path config =
        Files.writeString(
            folder.resolve("config"),
            """
            bootstrap.servers=127.0.0.1:1
            security.protocol=SASL_PLAINTEXT
            sasl.jaas.config=a.Module required password=correct horse;
            """);
    assertThat(s4("audit", "--topic", "t", "--command-config", config).exits(2).err())
        .contains("sasl.jaas.config")
        .doesNotContain("horse");
  }

  @ParameterizedTest
  @CsvSource({"JKS, absent, no such file", "PEM, absent, no such file", "JKS, config, of type JKS"})
  void aTruststoreThatCannotBeLoadedIsWrongInput(
      String type, String name, String cause, @TempDir Path folder) throws IOException {
    Path config =
        Files.writeString(
            folder.resolve("config"),
            """
            bootstrap.servers=127.0.0.1:1
            security.protocol=SSL
            ssl.truststore.type=%s
            ssl.truststore.location=%s
            """
                .formatted(type, folder.resolve(name)));
    assertThat(s4("audit", "--topic", "t", "--command-config", config).exits(2).err())
        .contains("truststore", folder.resolve(name).toString(), cause);
  }

  @Test
  void completionKnowsEveryCommandAndOption() {
    assertThat(s4("completion").exits(0).out()).contains("keys_activate", "--forbid-key");
  }
}
