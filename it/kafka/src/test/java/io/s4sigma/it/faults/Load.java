package io.s4sigma.it.faults;

import static io.s4sigma.it.support.Reading.patiently;

import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Threads that share one producer, and send a ledger's values until they are closed. */
final class Load implements AutoCloseable {
  private final Producer<String, String> producer;
  private final String topic;
  private final Ledger ledger;
  private final Semaphore inFlight;
  private final List<Thread> threads;
  private volatile boolean stopped;

  /** Owns the producer, and keeps at most {@code inFlight} records waiting for an answer. */
  Load(Producer<String, String> producer, String topic, Ledger ledger, int threads, int inFlight) {
    this.producer = producer;
    this.topic = topic;
    this.ledger = ledger;
    this.inFlight = new Semaphore(inFlight, true);
    this.threads = Stream.generate(() -> new Thread(this::write, "load")).limit(threads).toList();
    this.threads.forEach(Thread::start);
  }

  private void write() {
    int writer = ledger.newWriter();
    try {
      for (int n = 0; !stopped; n++) {
        inFlight.acquire();
        send(writer, n);
      }
    } catch (RuntimeException | InterruptedException e) {
      ledger.fault(e);
    }
  }

  private void send(int writer, int n) {
    var unused =
        producer.send(
            new ProducerRecord<>(topic, Ledger.key(writer, n), Ledger.value(writer, n)),
            (where, failure) -> {
              if (failure == null) {
                ledger.acknowledged(writer, n, where);
              } else {
                ledger.fault(failure);
              }
              inFlight.release();
            });
  }

  Producer<String, String> producer() {
    return producer;
  }

  @Override
  public void close() {
    stopped = true;
    inFlight.release(threads.size());
    patiently().until(() -> threads.stream().noneMatch(Thread::isAlive));
    producer.close();
  }
}
