package io.s4sigma.it.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cli.Main;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.function.Executable;

/** The s4 tool, aimed at one topic with a new keyring. A char of its input or output is a byte. */
final class Tool {
  record Result(String out, String err) {}

  final Path keyring;
  final String keyId;
  final String topic;

  private final String servers;
  private final Path config;
  private Executable atFirstOutput = () -> {};

  Tool(Path folder, String servers, String topic) throws IOException {
    this.servers = servers;
    this.topic = topic;
    keyring = folder.resolve("s4.keyring");
    config = folder.resolve("client.properties");
    keyId = keys("new");
    configure();
  }

  /** Sets the lines of --command-config. */
  void configure(String... lines) throws IOException {
    Files.writeString(config, "default.api.timeout.ms=60000\n" + String.join("\n", lines));
  }

  /** Has the next output wait for this, so that it happens while a command runs. */
  void atFirstOutput(Executable event) {
    atFirstOutput = event;
  }

  String keys(String command, String... more) {
    List<String> args = new ArrayList<>(List.of("keys", command, keyring.toString()));
    args.addAll(List.of(more));
    return run(0, "", args).out.strip();
  }

  String people(String in, String commandLine) {
    return run(0, in, List.of(("people " + commandLine).split(" "))).out;
  }

  /** Gives the topic a record-key secret, and returns its id. */
  String hideRecordKeys() {
    return keys("hide-record-keys", "--topics", topic, "--yes");
  }

  Result run(int exitCode, String commandLine) {
    return pipe(exitCode, "", commandLine);
  }

  Result pipe(int exitCode, String in, String commandLine) {
    List<String> args = new ArrayList<>(List.of(commandLine.split(" ")));
    args.addAll(List.of("--bootstrap-server", servers, "--command-config", config.toString()));
    if (!args.contains("--topic")) {
      args.addAll(List.of("--topic", topic));
    }
    if (!args.remove("KEYLESS")) {
      args.addAll(List.of("--keyring", keyring.toString()));
    }
    return run(exitCode, in, args);
  }

  private Result run(int exitCode, String in, List<String> args) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int actual =
        Main.run(
            new ByteArrayInputStream(in.getBytes(ISO_8859_1)),
            interrupted(out),
            err,
            args.toArray(String[]::new));
    Result result = new Result(out.toString(ISO_8859_1), err.toString(ISO_8859_1));
    assertThat(actual).as("%s", result).isEqualTo(exitCode);
    return result;
  }

  private OutputStream interrupted(OutputStream out) {
    return new OutputStream() {
      @Override
      public void write(int b) throws IOException {
        Executable event = atFirstOutput;
        atFirstOutput = () -> {};
        try {
          event.execute();
        } catch (IOException e) {
          throw e;
        } catch (Throwable e) {
          throw new AssertionError(e);
        }
        out.write(b);
      }
    };
  }
}
