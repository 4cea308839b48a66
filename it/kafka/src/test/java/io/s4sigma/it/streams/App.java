package io.s4sigma.it.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cli.Main;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.TestKafka;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;

/** Runs {@code s4 streams} against the shared broker, with a key that reads and one that writes. */
final class App {
  static final Secret OLD = Secret.random();
  static final Secret NEW = Secret.random();
  static final String KEYRING = Keys.keyring(Keys.line(OLD, "read"), Keys.line(NEW, "write"));

  record Result(int exitCode, String out, String err) {
    Result succeeded() {
      assertThat(exitCode).as(err).isZero();
      return this;
    }

    void failed(int code, String... words) {
      assertThat(err).contains(words);
      assertThat(exitCode).as(err).isEqualTo(code);
    }
  }

  private final Path folder;
  private final Properties settings = new Properties();

  App(Path folder) {
    this(folder, TestKafka.clientSettings());
  }

  App(Path folder, Map<String, Object> client) {
    this.folder = folder;
    settings.putAll(client);
    settings.put("s4.keyring", KEYRING);
    settings.put("heartbeat.interval.ms", "500");
  }

  /** A null value removes the setting. */
  App set(String name, String value) {
    settings.compute(name, (same, before) -> value);
    return this;
  }

  Result toTheEnd(String operation, String from, String to, String... more) {
    return run(arguments(operation, from, to, more), "--stop-at-end");
  }

  /** A copy that follows its input, on a thread of its own. */
  record Running(FutureTask<Result> result, Thread thread) implements AutoCloseable {
    @Override
    public void close() {
      thread.interrupt();
      Log.soon().until(() -> !thread.isAlive());
    }
  }

  /** Returns once the instance runs. */
  Running follow(String operation, String from, String to, String... more) {
    Path ready = folder.resolve(TestKafka.uniqueName("ready"));
    List<String> arguments = arguments(operation, from, to, more);
    FutureTask<Result> result = new FutureTask<>(() -> run(arguments, "--ready-file=" + ready));
    Thread thread = new Thread(result);
    thread.start();
    Log.soon().until(() -> Files.exists(ready) || result.isDone());
    assertThat(result).isNotDone();
    return new Running(result, thread);
  }

  Result verify(String from, String to, String... more) {
    return run(arguments("verify", from, to, more));
  }

  Result run(List<String> arguments, String... more) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    String[] all =
        Stream.of(List.of("streams"), arguments, List.of(more))
            .flatMap(List::stream)
            .toArray(String[]::new);
    int exitCode = Main.run(InputStream.nullInputStream(), out, err, all);
    return new Result(exitCode, out.toString(UTF_8), err.toString(UTF_8));
  }

  List<String> arguments(String operation, String from, String to, String... more) {
    try {
      Path file = Files.createTempFile(folder, "app", ".properties");
      try (var writer = Files.newBufferedWriter(file)) {
        settings.store(writer, null);
      }
      return Stream.concat(
              Stream.of(operation, "--from", from, "--to", to, "--command-config", file.toString()),
              Stream.of(more))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
