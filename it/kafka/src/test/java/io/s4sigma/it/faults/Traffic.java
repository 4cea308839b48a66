package io.s4sigma.it.faults;

import static io.s4sigma.it.support.Reading.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Reading;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** A producer with several threads and a group, both at work on one topic while faults happen. */
final class Traffic implements AutoCloseable {
  final String topic;
  final Ledger ledger = new Ledger();
  final Deque<Load> loads = new ArrayDeque<>();
  final Deque<Member> members = new ArrayDeque<>();

  private final Clients clients;
  private final int interval;
  private final String protocol;

  /** Starts nothing yet. In stream mode the members look back. */
  Traffic(Clients clients, String topic, int interval, String protocol) {
    this.clients = clients;
    this.topic = topic;
    this.interval = interval;
    this.protocol = protocol;
    clients.closeLater(this);
  }

  Traffic start(int threads, Object... producerChanges) {
    addProducer(threads, 32, producerChanges);
    addMember();
    flow();
    return this;
  }

  void addProducer(int threads, int inFlight, Object... changes) {
    var settings = Clients.with(clients.producerSettings(changes), "s4.sync.interval", interval);
    loads.add(new Load(new KafkaProducer<>(settings), topic, ledger, threads, inFlight));
  }

  /** Returns once the new member has read records. */
  void addMember() {
    var settings =
        clients.consumerSettings(
            "group.id",
            topic,
            "group.protocol",
            protocol,
            "heartbeat.interval.ms",
            protocol.equals("classic") ? 100 : null,
            "metadata.max.age.ms",
            500,
            "s4.lookback.records",
            50_000);
    Member member = new Member(settings, topic, ledger, interval != 1);
    members.add(member);
    patiently().until(() -> ledger.stored() > 0 && member.records() > 0);
  }

  /** Waits until some hundred more records have been stored and read. */
  void flow() {
    awaitCount(ledger::delivered, ledger.stored() + 300);
  }

  /** Waits for a count of records, however large, as long as it keeps rising. */
  static void awaitCount(LongSupplier count, long wanted) {
    for (long now = count.getAsLong(); now < wanted; now = count.getAsLong()) {
      long next = Math.min(wanted, now + 10_000);
      patiently().until(count::getAsLong, reached -> reached >= next);
    }
  }

  /** Requires every record to arrive, right and in order, and no alarm. Returns their headers. */
  List<Header> finish() {
    List<Header> headers = new ArrayList<>();
    finishInto(headers::add);
    return headers;
  }

  /** The same, for more records than the heap holds. Returns their number. */
  long finishCounting() {
    return finishInto(header -> {});
  }

  private long finishInto(Consumer<Header> headers) {
    loads.forEach(Load::close);
    awaitCount(ledger::delivered, ledger.stored());
    close();
    ledger.assertComplete();
    assertThat(Stream.of("gaps", "replays", "swaps").map(clients.keyring::total)).containsOnly(0L);
    var tally =
        new Object() {
          long all;
          long ordered;
          long windows;
        };
    forEachStored(
        header -> {
          tally.all++;
          tally.ordered += header.has(Layout.ORDERED) ? 1 : 0;
          tally.windows += header.has(Layout.WINDOW) ? 1 : 0;
          headers.accept(header);
        });
    assertThat(tally.all).isEqualTo(ledger.stored());
    assertThat(tally.ordered).isPositive();
    assertThat(tally.windows == tally.all).isEqualTo(interval == 1);
    return tally.all;
  }

  /** Reads the topic as the brokers have it, and holds one poll at a time. */
  private void forEachStored(Consumer<Header> action) {
    var bytes = new ByteArrayDeserializer();
    var settings =
        clients.consumerSettings("interceptor.classes", null, "max.poll.records", 10_000);
    try (var raw = Reading.assign(new KafkaConsumer<>(settings, bytes, bytes), topic)) {
      Set<TopicPartition> partitions = raw.assignment();
      awaitCount(
          () -> {
            raw.poll(Duration.ofMillis(100)).forEach(r -> action.accept(Header.parse(r.value())));
            return partitions.stream().mapToLong(raw::position).sum();
          },
          raw.endOffsets(partitions).values().stream().mapToLong(end -> end).sum());
    }
  }

  @Override
  public void close() {
    loads.forEach(Load::close);
    members.forEach(Member::close);
  }
}
