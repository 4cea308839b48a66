package io.s4sigma.it.connect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestDictionary;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.local.connect.Pipeline;
import io.s4sigma.local.connect.Worker;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * A worker without zstd-jni or the archive for erasure, which shows that the plugin brings neither.
 */
@Tag("slow")
class BareWorkerIT {
  @AutoClose private static Rig rig;
  private static Worker worker;

  @AutoClose private final Clients clients = new Clients();

  @BeforeAll
  static void start() {
    rig = new Rig();
    worker = rig.start(Map.of()).ready();
  }

  @Test
  void aConnectorWithAStoreIsRefusedWithTheNameOfTheArchive() throws IOException {
    Pipeline pipeline =
        rig.pipeline(0)
            .wholeValues(rig.keyring)
            .transforms("s4.person", "key")
            .transforms("s4.person.store", "jdbc:sqlite:" + rig.home.file("people.db"));
    for (Map<String, String> connector : List.of(pipeline.source(), pipeline.sink())) {
      assertThatThrownBy(() -> worker.put(pipeline.topic(), connector))
          .hasMessageContainingAll("s4sigma-erasure", "zip", "lib folder");
    }
  }

  @Test
  void tasksThatNeedZstdFailWhateverTheirToleranceAndFieldsNeedNone() throws IOException {
    String dead = TestKafka.newTopic("connect-dead", 1);
    Pipeline whole = rig.orders(3).wholeValues(rig.compressing).both("errors.tolerance", "all");
    whole.sink().put("errors.deadletterqueue.topic.name", dead);
    Sending.values(
        clients.producer("s4.keyring.path", rig.compressing.toString()),
        whole.topic(),
        TestDictionary.orders(0, 1));

    whole.start(worker);
    for (String name : new String[] {whole.sourceName(), whole.sinkName()}) {
      assertThatThrownBy(() -> worker.await("the task to fail", () -> false, name))
          .hasMessageStartingWith(name + " failed: io.s4sigma.connect.internal.worker.TaskFailure")
          .hasMessageContaining("zstd-jni");
    }
    assertThat(clients.stored(whole.topic())).hasSize(1);
    assertThat(clients.stored(dead)).isEmpty();

    Pipeline field = rig.pipeline(3).oneField(rig.compressing);
    field.run(worker);
    Rig.assertCopiedInSecret(field);
  }
}
