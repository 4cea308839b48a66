package io.s4sigma.it.spring.starter;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** Gives each test an application, which the test sets up and starts. */
abstract class WithApp {
  static final byte[] FORGED = new Order("forged", 9).json().getBytes(UTF_8);

  App app;

  @BeforeEach
  void make() throws Exception {
    app = new App();
  }

  @AfterEach
  void stop() throws IOException {
    app.close();
  }

  static String header(ConsumerRecord<?, ?> record, String name) {
    return new String(record.headers().lastHeader(name).value(), UTF_8);
  }
}
