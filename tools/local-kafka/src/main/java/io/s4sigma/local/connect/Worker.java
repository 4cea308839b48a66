package io.s4sigma.local.connect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import io.s4sigma.local.broker.Ports;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** A real Connect worker in a child process. It listens on 127.0.0.1 only. */
public final class Worker implements AutoCloseable {
  /** JVM options for a worker that has little to do and should start soon. */
  public static final List<String> QUICK =
      List.of("-Xmx384m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1");

  private static final Duration PATIENCE = Duration.ofMinutes(4);
  private static final int LOG_LINES_SHOWN = 15;

  private final String id = "127.0.0.1:" + Ports.free();
  private final RestClient rest = new RestClient("http://" + id);
  private final Path log;
  private final Process process;

  Worker(ConnectHome home, Path folder, Map<String, String> settings, List<String> jvmOptions)
      throws IOException {
    Properties properties = new Properties();
    properties.put("plugin.path", home.pluginPath().toString());
    properties.put("plugin.discovery", "service_load");
    properties.put("key.converter", Pipeline.STRINGS);
    properties.put("value.converter", Pipeline.STRINGS);
    boolean distributed = settings.containsKey("group.id");
    if (!distributed) {
      properties.put("offset.storage.file.filename", folder.resolve("offsets").toString());
    }
    properties.putAll(settings);
    properties.put("listeners", "http://" + id);
    Path file = folder.resolve("worker.properties");
    try (OutputStream out = Files.newOutputStream(file)) {
      properties.store(out, null);
    }

    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("-Dorg.slf4j.simpleLogger.defaultLogLevel=warn");
    command.addAll(jvmOptions);
    command.addAll(List.of("-cp", home.file("libs") + File.separator + "*"));
    String mode = distributed ? "Distributed" : "Standalone";
    command.addAll(List.of("org.apache.kafka.connect.cli.Connect" + mode, file.toString()));
    log = folder.resolve("worker.log");
    process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
  }

  /** The name under which this worker appears in a connector's status. */
  public String id() {
    return id;
  }

  /** Returns once the worker takes requests. */
  public Worker ready() {
    await("the worker to start", Duration.ofMillis(100), () -> rest.answers("/health"));
    return this;
  }

  /** Creates or changes a connector. Its task starts a little later. */
  public void put(String connector, Map<String, String> settings) {
    rest.send("PUT", "/connectors/" + connector + "/config", settings);
  }

  /** Stops a connector's first task and starts it again. */
  public void restartTask(String connector) {
    rest.send("POST", "/connectors/" + connector + "/tasks/0/restart", null);
  }

  /** Stops a connector and removes it. */
  public void delete(String connector) {
    rest.send("DELETE", "/connectors/" + connector, null);
  }

  /** The worker's verdict on a connector's settings. */
  public JsonNode validate(Map<String, String> settings) {
    String plugin = settings.get("connector.class");
    return rest.send("PUT", "/connector-plugins/" + plugin + "/config/validate", settings);
  }

  /** Reads any resource of the REST API. */
  public JsonNode get(String path) {
    return rest.send("GET", path, null);
  }

  /** The status of a connector's first task, or a missing node until it has one. */
  public JsonNode task(String connector) {
    return get("/connectors?expand=status").path(connector).path("status").path("tasks").path(0);
  }

  /** Waits for a condition, and gives up early if the worker exits or one of these tasks fails. */
  public void await(String what, BooleanSupplier condition, String... connectors) {
    await(
        what,
        Duration.ofMillis(100),
        () -> {
          for (String connector : connectors) {
            requireNotFailed(connector);
          }
          return condition.getAsBoolean();
        });
  }

  /** The same, without the cost of asking the worker. */
  public void await(String what, Duration interval, BooleanSupplier condition) {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    try {
      while (!condition.getAsBoolean()) {
        if (process.waitFor(interval.toMillis(), TimeUnit.MILLISECONDS)) {
          throw failure("the worker exited while we waited for " + what);
        } else if (System.nanoTime() - deadline > 0) {
          throw failure("gave up waiting for " + what);
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new WorkerException("interrupted while waiting for " + what, e);
    }
  }

  private void requireNotFailed(String connector) {
    JsonNode task = task(connector);
    if (task.path("state").asText().equals("FAILED")) {
      throw new WorkerException(connector + " failed: " + task.path("trace").asText());
    }
  }

  private WorkerException failure(String message) {
    List<String> lines = log().lines().toList();
    long hidden = Math.max(0, lines.size() - LOG_LINES_SHOWN);
    return new WorkerException(
        message + "; its log ends:\n" + lines.stream().skip(hidden).collect(joining("\n")));
  }

  /** All that the worker has logged or printed. */
  public String log() {
    try {
      return new String(Files.readAllBytes(log), UTF_8);
    } catch (IOException e) {
      throw new WorkerException("could not read " + log, e);
    }
  }

  /** Kills the worker, with no chance to commit or to leave its group. */
  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
