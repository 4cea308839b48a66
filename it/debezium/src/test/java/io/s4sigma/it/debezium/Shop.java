package io.s4sigma.it.debezium;

import static io.s4sigma.it.debezium.Servers.PAGE;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.local.connect.Worker;
import io.s4sigma.local.connect.WorkerException;
import io.s4sigma.local.postgres.LocalPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;

/**
 * The page's two databases and two connectors, for one test. Only the name "shop", the database's
 * address and the paths of files differ from the page.
 */
final class Shop implements AutoCloseable {
  static final String ABSENT = "The record has no field";

  final Servers servers = Servers.shared();
  final String name = TestKafka.uniqueName("shop").replace("-", "");

  /** Part of every protected text in this test, and of no other test's. */
  final String secret = "secret-of-" + name + "-alone";

  final String customers = name + ".public.customers";
  final String products = name + ".public.products";
  final String messages = name + ".message";
  final String deadLetters = name + "-dead";
  final Database original = servers.database(name, LocalPostgres.ADMIN);
  final Database copy = servers.database(name + "_copy", "sink");
  private Path keyring = servers.keyring;
  final Connector source = new Connector("Source");
  final Connector sink = new Connector("Sink");

  private final Worker worker = servers.worker;

  Shop() {
    servers.admin().run("CREATE DATABASE " + name, "CREATE DATABASE " + name + "_copy OWNER sink");
    original.run(sql("Tables"), sql("Publication"));
    copy.run(sql("Tables"));
  }

  /** The page's SQL block whose first line is {@code -- title}. */
  String sql(String title) {
    List<String> named =
        PAGE.blocks("sql").stream().filter(text -> text.startsWith("-- " + title + "\n")).toList();
    assertThat(named).as("SQL blocks that start with -- %s", title).hasSize(1);
    return localized(named.get(0));
  }

  /** The page's properties block whose first line is {@code # title}. */
  Map<String, String> settings(String title) {
    Map<String, String> settings = new HashMap<>();
    PAGE.properties(title).forEach((key, value) -> settings.put(key, localized((String) value)));
    return settings;
  }

  private String localized(String text) {
    return text.replace("shop", name)
        .replace("5432", Integer.toString(servers.postgres.port()))
        .replace("db.example.com", "127.0.0.1")
        .replace("/etc/kafka/s4.keyring", keyring.toString())
        .replace("/run/secrets", servers.passwords.toString());
  }

  /** Starts both recipes anew, with a keyring that has a record-key secret for the customers. */
  void giveCustomersASecret() throws IOException {
    Keyring hiding =
        new Keyring(
            List.of(new KeyEntry(servers.key, true, List.of())),
            null,
            List.of(RecordKeySecret.random(List.of(customers))));
    keyring =
        Files.writeString(keyring.resolveSibling(name + ".keyring"), KeyringWriter.reveal(hiding));
    source.reset();
    sink.reset();
  }

  /** Changes the original, with this test's secret in place of each {@code SECRET}. */
  void change(String... statements) {
    for (String statement : statements) {
      original.run(statement.replace("SECRET", secret));
    }
  }

  void addCustomer(int id) {
    change("INSERT INTO customers (id, email) VALUES (%d, 'SECRET-%d')".formatted(id, id));
  }

  /** Starts the source, and returns when its snapshot is over. */
  void startSource() {
    source.start();
    String streaming =
        "SELECT 1 FROM pg_stat_replication JOIN pg_replication_slots ON pid = active_pid"
            + " WHERE state = 'streaming' AND slot_name = '"
            + name
            + "'";
    await("the source to stream", () -> !original.column(streaming).isEmpty());
  }

  /** Starts both connectors, and waits until the copy has the snapshot. */
  void start() {
    startSource();
    sink.start();
    awaitEqualTables();
  }

  /** Waits for a condition, and gives up if a task fails. */
  void await(String what, BooleanSupplier condition) {
    worker.await(what, condition, source.id, sink.id);
  }

  void awaitRecords(String topic, int count) {
    await(count + " records in " + topic, () -> Broker.records(topic).size() >= count);
  }

  void awaitEqualTables() {
    for (String table : List.of("customers", "products")) {
      List<String> expected = original.rows(table);
      try {
        await("the copy of " + table, () -> copy.rows(table).equals(expected));
      } catch (WorkerException e) {
        throw new AssertionError("Expected " + expected + ", but found " + copy.rows(table), e);
      }
    }
  }

  /** Searches every topic, Connect's own included, and the worker's log. */
  void assertNothingLeaked() {
    assertThat(Broker.topics())
        .contains(Servers.CONFIG_TOPIC, Servers.OFFSET_TOPIC, Servers.STATUS_TOPIC);
    for (String text : List.of(secret, servers.postgres.password(), servers.key.reveal())) {
      assertThat(Broker.topicsHolding(text)).as("topics with a secret").isEmpty();
    }
    assertThat(worker.log().contains(secret)).as("a secret in the worker's log").isFalse();
  }

  @Override
  public void close() {
    source.remove();
    sink.remove();
  }

  /** One connector. Its settings start as the page's, and take effect at {@link #start}. */
  final class Connector {
    final Map<String, String> settings = new HashMap<>();
    private final String recipe;
    private final String id;
    private boolean started;

    private Connector(String recipe) {
      this.recipe = recipe;
      this.id = name + "-" + recipe;
      reset();
    }

    /** Goes back to the page's recipe. */
    Connector reset() {
      settings.clear();
      return add(recipe);
    }

    /** Adds the lines of another block of the page. */
    Connector add(String title) {
      settings.putAll(settings(title));
      return this;
    }

    /** Removes the lines that start so. There must be some. */
    Connector without(String... starts) {
      for (String start : starts) {
        assertThat(settings.keySet().removeIf(key -> key.startsWith(start))).as(start).isTrue();
      }
      return this;
    }

    /** Replaces a part of a line's value. It must be there. */
    Connector edit(String key, String part, String replacement) {
      assertThat(settings.get(key)).contains(part);
      settings.put(key, settings.get(key).replace(part, replacement));
      return this;
    }

    Connector guarded() {
      return without("transforms.encrypt.s4.plain.topics").add("Source, with a guard");
    }

    Connector wholeValues() {
      return without("transforms", "value.converter").add("Whole values");
    }

    /** Starts a new task with the settings. It goes on from the offsets of the last one. */
    void start() {
      remove();
      betweenRebalances(() -> worker.put(id, settings));
      started = true;
      worker.await("a task of " + id, Duration.ofMillis(100), () -> !task().isMissingNode());
    }

    String state() {
      return task().path("state").asText();
    }

    /** Waits until the task has failed, and returns the trace that the status topic holds. */
    String failure() {
      worker.await(id + " to fail", Duration.ofMillis(100), () -> state().equals("FAILED"));
      return task().path("trace").asText();
    }

    private JsonNode task() {
      return worker.task(id);
    }

    void remove() {
      if (started) {
        betweenRebalances(() -> worker.delete(id));
        started = false;
        worker.await(id + " to stop", Duration.ofMillis(100), () -> lastStatus() == null);
      }
    }

    /** The worker empties a removed task's status only once the task has stopped. */
    private String lastStatus() {
      String last = null;
      for (var record : Broker.records(Servers.STATUS_TOPIC)) {
        if (record.key().equals("status-task-" + id + "-0")) {
          last = record.value();
        }
      }
      return last;
    }

    private void betweenRebalances(Runnable request) {
      worker.await(
          "the worker to take a request",
          Duration.ofMillis(100),
          () -> {
            try {
              request.run();
              return true;
            } catch (WorkerException e) {
              if (e.getMessage().contains("\"error_code\":409")) {
                return false;
              }
              throw e;
            }
          });
    }
  }
}
