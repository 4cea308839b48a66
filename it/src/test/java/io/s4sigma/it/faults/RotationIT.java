package io.s4sigma.it.faults;

import static io.s4sigma.it.support.Reading.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.internal.Header;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.internal.keys.Secret;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RotationIT {
  @AutoClose final Clients clients = new Clients();

  @ParameterizedTest(name = "interval {0}, {1}")
  @CsvSource({"1, classic", "0, consumer"})
  void keysRotateInTwoStepsUnderLoad(int interval, String protocol) {
    Traffic traffic =
        new Traffic(clients, TestKafka.newTopic("rotation", 3), interval, protocol).start(8);
    List<Long> keyIds = new ArrayList<>(List.of(clients.keyring.writing().toKey().id()));
    for (int rotation = 0; rotation < 2; rotation++) {
      Secret next = Secret.random();
      clients.keyring.add(next);
      awaitReload();
      traffic.flow();
      assertThat(clients.headers(traffic.topic)).noneMatch(h -> h.keyId() == next.toKey().id());
      clients.keyring.activate(next);
      awaitReload();
      traffic.flow();
      keyIds.add(next.toKey().id());
    }

    assertThat(traffic.finish().stream().map(Header::keyId).distinct())
        .containsExactlyInAnyOrderElementsOf(keyIds);
    assertThat(clients.keyring.total("failures-unknown-key")).isZero();
  }

  /** Twice, since the first load to end may have begun before the change. */
  private void awaitReload() {
    for (int load = 0; load < 2; load++) {
      Object before = clients.keyring.metric("last-reload-ms");
      patiently().until(() -> !clients.keyring.metric("last-reload-ms").equals(before));
    }
  }
}
