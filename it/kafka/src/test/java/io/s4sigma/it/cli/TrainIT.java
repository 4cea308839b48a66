package io.s4sigma.it.cli;

import static io.s4sigma.it.support.Sending.result;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** An operator trains a dictionary on a live topic, and rotates to a key that has it. */
@Tag("slow")
class TrainIT extends ToolCase {
  private static final int RECORDS = 2000;

  private final Clients clients = new Clients();
  private final Random random = new Random(1);
  private final List<String> sent = new ArrayList<>();

  @AfterEach
  void closeClients() throws Exception {
    clients.close();
  }

  private Object[] withKeyring(Object... more) {
    return Stream.concat(Stream.of("s4.keyring.path", s4.keyring.toString()), Stream.of(more))
        .toArray();
  }

  private String order() {
    return ("{\"order\":%d,\"status\":\"awaiting payment\",\"currency\":\"EUR\",\"warehouse\":"
            + "\"Rotterdam harbour\",\"carrier\":\"North Sea Parcels\",\"giftWrapped\":%b,"
            + "\"channel\":\"mobile application\",\"voucher\":null,\"cents\":%d}")
        .formatted(random.nextInt(1_000_000), random.nextBoolean(), random.nextInt(10_000));
  }

  private void send(Producer<String, String> producer, int count) {
    List<String> orders = Stream.generate(this::order).limit(count).toList();
    Sending.values(producer, s4.topic, orders);
    sent.addAll(orders);
  }

  /** Sends orders, and returns by how many bytes each has grown the broker's log. */
  private double storedPerRecord(Producer<String, String> producer) {
    long before = logBytes();
    send(producer, RECORDS);
    return (double) (logBytes() - before) / RECORDS;
  }

  private long logBytes() {
    List<Integer> brokers =
        result(TestKafka.admin().describeCluster().nodes()).stream().map(Node::id).toList();
    return result(TestKafka.admin().describeLogDirs(brokers).allDescriptions()).values().stream()
        .flatMap(folders -> folders.values().stream())
        .map(folder -> folder.replicaInfos().get(new TopicPartition(s4.topic, 0)))
        .mapToLong(replica -> replica == null ? 0 : replica.size())
        .sum();
  }

  private static double forecast(Tool.Result train, String row) {
    String line = train.out().lines().filter(text -> text.startsWith(row)).findAny().orElseThrow();
    return Double.parseDouble(line.substring(row.length()).strip().split(" ", -1)[0]);
  }

  @Test
  void aRunningProducerStoresWhatWasForecastAndAConsumerReadsEverything() {
    Producer<String, String> producer =
        clients.producer(withKeyring("compression.type", "lz4", "linger.ms", 10_000));
    var consumer = clients.consumer(s4.topic, withKeyring());
    double before = storedPerRecord(producer);
    List<String> read = new ArrayList<>(Reading.toEnd(consumer).values());

    Path dictionary = folder.resolve("orders.dict");
    assertThat(s4.run(2, "keys train " + dictionary + " KEYLESS").err()).contains("--keyring");
    Tool.Result train = s4.run(0, "keys train " + dictionary);
    String id = s4.keys("add", "--topics", s4.topic, "--dictionary", dictionary.toString());
    s4.keys("activate", id);
    Reading.patiently()
        .pollInSameThread()
        .until(
            () -> {
              send(producer, 1);
              var stored = clients.stored(s4.topic);
              return Header.parse(stored.get(stored.size() - 1).value()).has(Layout.COMPRESSED);
            });
    double after = storedPerRecord(producer);

    assertThat(after).isLessThan(before / 2);
    assertThat(forecast(train, "encrypted today")).isCloseTo(before, withinPercentage(5));
    assertThat(forecast(train, "with this dictionary")).isCloseTo(after, withinPercentage(5));
    read.addAll(Reading.toEnd(consumer).values());
    assertThat(read).isEqualTo(sent);
    assertThat(s4.run(0, ALL).out().lines()).isEqualTo(sent);
    // Retraining reads both keys' records, and takes the compressed records for today's.
    assertThat(forecast(s4.run(0, "keys train " + folder.resolve("next.dict")), "encrypted today"))
        .isCloseTo(after, withinPercentage(5));
  }

  @Test
  void aPlainTopicNeedsNoKeyAndGainsNoGroup() throws Exception {
    String group = TestKafka.uniqueName("app");
    s4.configure("group.id=" + group, "enable.auto.commit=true");
    String command = "keys train " + folder.resolve("orders.dict") + " KEYLESS";
    assertThat(s4.run(2, command).err()).contains("too few samples: there are 0");
    assertThat(s4.run(2, command + " --topic absent").err()).contains("there is no topic absent");

    Producer<String, String> producer =
        clients.plainProducer("compression.type", "lz4", "linger.ms", 10_000);
    double plain = storedPerRecord(producer);
    Sending.all(producer, List.of(new ProducerRecord<>(s4.topic, 1, "gone", null)));
    Tool.Result train = s4.run(0, command);

    assertThat(train.err()).contains("passed over tombstones: 1", "from 1600 values");
    assertThat(forecast(train, "plain topic")).isCloseTo(plain, withinPercentage(15));
    var offsets = TestKafka.admin().listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata();
    assertThat(result(offsets)).isEmpty();
  }
}
