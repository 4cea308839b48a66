package io.s4sigma.it.faults;

import static io.s4sigma.it.support.Reading.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.internal.Header;
import io.s4sigma.cipher.internal.Layout;
import io.s4sigma.it.support.Clients;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;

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
    long wanted = ledger.stored() + 300;
    patiently().until(() -> ledger.stored() - ledger.unread() >= wanted);
  }

  /** Requires every record to arrive, right and in order, and no alarm. Returns their headers. */
  List<Header> finish() {
    loads.forEach(Load::close);
    patiently().until(ledger::unread, unread -> unread == 0);
    close();
    ledger.assertComplete();
    assertThat(Stream.of("gaps", "replays", "swaps").map(clients.keyring::total)).containsOnly(0L);
    List<Header> headers = clients.headers(topic);
    assertThat((long) headers.size()).isEqualTo(ledger.stored());
    assertThat(headers.stream().anyMatch(header -> header.has(Layout.ORDERED))).isTrue();
    assertThat(headers.stream().allMatch(header -> header.has(Layout.WINDOW)))
        .isEqualTo(interval == 1);
    return headers;
  }

  @Override
  public void close() {
    loads.forEach(Load::close);
    members.forEach(Member::close);
  }
}
