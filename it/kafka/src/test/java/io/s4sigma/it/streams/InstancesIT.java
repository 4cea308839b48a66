package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.it.support.TestKafka;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The runnable jar, in processes of its own. */
@Timeout(600)
class InstancesIT {
  private static final Path JAR = Path.of("../../streams-app/target/s4sigma-streams.jar");

  @TempDir Path folder;
  private final List<Process> processes = new ArrayList<>();

  @AfterEach
  void endProcesses() {
    processes.forEach(Process::destroyForcibly);
  }

  private Process start(String name, List<String> arguments) throws IOException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    List<String> command =
        new ArrayList<>(
            List.of(java, "-XX:TieredStopAtLevel=1", "-Xmx256m", "-jar", JAR.toString()));
    command.addAll(arguments);
    command.add("--ready-file=" + folder.resolve(name));
    Process process =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve(name + ".log").toFile())
            .start();
    processes.add(process);
    Log.soon().until(() -> Files.exists(folder.resolve(name)) || !process.isAlive());
    assertThat(process.isAlive()).as(log(name)).isTrue();
    return process;
  }

  private String log(String name) throws IOException {
    return Files.readString(folder.resolve(name + ".log"));
  }

  private static long size(String topic) {
    return Log.ends(topic).values().stream().mapToLong(Long::longValue).sum();
  }

  @Test
  void aSignalCommitsTheOpenTransaction() throws Exception {
    String in = TestKafka.newTopic("signal", 2, CopyIT.FOR_EVER);
    String out = TestKafka.newTopic("signal-out", 2, CopyIT.FOR_EVER);
    App app =
        new App(folder).set("commit.interval.ms", "600000").set("transaction.timeout.ms", "800000");
    Process process = start("one", app.arguments("encrypt", in, out));
    Log.write(Copies.awkward(in, 2, 100));
    Log.soon().until(() -> size(out) >= 100);

    process.destroy();

    assertThat(process.waitFor()).isEqualTo(143);
    assertThat(log("one")).contains("stopped: 100 copied");
    assertThat(folder.resolve("one")).doesNotExist();
    Copies.assertSealedCopy(in, out, App.NEW);
  }

  /** None may take what another has just written, or the group that it has joined, for foreign. */
  @Tag("slow")
  @Test
  void severalBeginTheSameCopyAtOnce() throws Exception {
    String in = TestKafka.newTopic("together", 6, CopyIT.FOR_EVER);
    Log.write(Copies.awkward(in, 6, 3000));
    App app = new App(folder).set("application.id", in).set("num.stream.threads", "2");
    List<FutureTask<App.Result>> runs = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      runs.add(new FutureTask<>(() -> app.toTheEnd("encrypt", in, in + ".s4", "--create-topics")));
      new Thread(runs.get(i)).start();
    }

    for (FutureTask<App.Result> run : runs) {
      run.get().succeeded();
    }

    Copies.assertSealedCopy(in, in + ".s4", App.NEW);
  }

  /** In stream mode, where a record that was sealed but not stored would spoil the next ones. */
  @Tag("slow")
  @Test
  void twoShareTheWorkAndOneIsKilledInsideATransaction() throws Exception {
    String in = TestKafka.newTopic("shared", 4, CopyIT.FOR_EVER);
    String out = TestKafka.newTopic("shared-out", 4, CopyIT.FOR_EVER);
    App app =
        new App(folder)
            .set("application.id", in)
            .set("s4.sync.interval", "0")
            .set("session.timeout.ms", "8000");
    Process survivor = start("survivor", app.arguments("encrypt", in, out));
    Log.write(Copies.awkward(in, 4, 2000));
    Log.soon().until(() -> Log.read(out).size() == 2000);
    app.set("commit.interval.ms", "600000").set("transaction.timeout.ms", "800000");
    Process victim = start("victim", app.arguments("encrypt", in, out));
    Log.soon().until(() -> partitionsOfMembers(in).equals(List.of(2, 2)));

    long before = size(out);
    Log.write(Copies.awkward(in, 4, 5000));
    Log.soon().until(() -> size(out) >= before + 5000);
    victim.destroyForcibly().waitFor();
    abortTransactions(in, 2);
    Log.write(Copies.awkward(in, 4, 3000));
    app.set("commit.interval.ms", null).toTheEnd("encrypt", in, out).succeeded();

    assertThat(survivor.isAlive()).as(log("survivor")).isTrue();
    assertThat(Copies.assertSealedCopy(in, out, App.NEW)).isGreaterThan(4);
    assertThat(size(out)).as("offsets, with those of aborted records").isGreaterThan(12_000);
  }

  /** Each of them writes every partition, from the first record on. */
  @Tag("slow")
  @Test
  void severalBeginToMoveRecordsAtOnceAndOneIsKilledInsideATransaction() throws Exception {
    String in = TestKafka.newTopic("moving", 4, CopyIT.FOR_EVER);
    String out = TestKafka.newTopic("moving-out", 4, CopyIT.FOR_EVER);
    App app =
        new App(folder)
            .set("application.id", in)
            .set("s4.keyring", HiddenCopyIT.keyring(RecordKeySecret.random(List.of(out))))
            .set("session.timeout.ms", "8000");
    writeKeyed(in, 0, 2000);
    List<FutureTask<App.Result>> runs = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      runs.add(new FutureTask<>(() -> app.toTheEnd("encrypt", in, out)));
      new Thread(runs.get(i)).start();
    }
    for (FutureTask<App.Result> run : runs) {
      run.get().succeeded();
    }
    app.set("commit.interval.ms", "600000").set("transaction.timeout.ms", "800000");
    Process survivor = start("survivor", app.arguments("encrypt", in, out));
    Process victim = start("victim", app.arguments("encrypt", in, out));
    Log.soon().until(() -> partitionsOfMembers(in).equals(List.of(2, 2)));

    long before = size(out);
    writeKeyed(in, 2000, 4000);
    Log.soon().until(() -> size(out) >= before + 2000);
    victim.destroyForcibly().waitFor();
    abortTransactions(in, 4);
    writeKeyed(in, 4000, 5000);
    Log.soon().until(() -> size(out) >= before + 5000);
    survivor.destroy();
    assertThat(survivor.waitFor()).as(log("survivor")).isEqualTo(143);
    app.set("commit.interval.ms", null).toTheEnd("encrypt", in, out).succeeded();

    assertThat(app.verify(in, out).succeeded().out()).contains("5,000 records");
    HiddenCopyIT.assertSessionsAreWhole(out);
  }

  private static void writeKeyed(String topic, int from, int to) {
    Log.write(
        IntStream.range(from, to)
            .mapToObj(n -> new ProducerRecord<>(topic, Log.bytes("k" + n % 50), Log.bytes("v" + n)))
            .toList());
  }

  /** What the broker does at a transaction's timeout. It hits the survivor's producer too. */
  private static void abortTransactions(String applicationId, int producers) {
    List<String> ids =
        Log.get(TestKafka.admin().listTransactions().all()).stream()
            .map(listing -> listing.transactionalId())
            .filter(id -> id.startsWith(applicationId + "-"))
            .toList();
    assertThat(ids).hasSize(producers);
    Log.soon()
        .ignoreExceptions()
        .untilAsserted(() -> Log.get(TestKafka.admin().fenceProducers(ids).all()));
  }

  private static List<Integer> partitionsOfMembers(String group) {
    return Log.get(TestKafka.admin().describeConsumerGroups(List.of(group)).all())
        .get(group)
        .members()
        .stream()
        .map(member -> member.assignment().topicPartitions().size())
        .toList();
  }
}
