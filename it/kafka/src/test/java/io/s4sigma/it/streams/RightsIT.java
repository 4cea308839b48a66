package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.local.broker.EmbeddedKafka;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The application on a cluster with logins, holding only the rights that the docs list. */
@Tag("slow")
@Timeout(300)
class RightsIT {
  private static AclBinding allow(AclOperation operation, ResourceType type, String prefix) {
    return new AclBinding(
        new ResourcePattern(type, prefix, PatternType.PREFIXED),
        new AccessControlEntry("User:app", "*", operation, AclPermissionType.ALLOW));
  }

  @Test
  void theDocumentedRightsAreEnough(@TempDir Path folder) {
    List<AclBinding> rights =
        List.of(
            allow(AclOperation.READ, ResourceType.TOPIC, "t.in"),
            allow(AclOperation.READ, ResourceType.GROUP, "job"),
            allow(AclOperation.WRITE, ResourceType.TOPIC, "t.out"),
            allow(AclOperation.WRITE, ResourceType.TRANSACTIONAL_ID, "job"),
            allow(AclOperation.DESCRIBE_CONFIGS, ResourceType.TOPIC, "t."),
            allow(AclOperation.CREATE, ResourceType.TOPIC, "t.out"));
    try (EmbeddedKafka kafka = EmbeddedKafka.builder().user("app").start();
        Producer<byte[], byte[]> producer = Log.producerOn(kafka.clientSettings())) {
      kafka.createTopic("t.in", 1);
      Log.get(kafka.admin().createAcls(rights).all());
      Log.soon()
          .until(
              () ->
                  Log.get(kafka.admin().describeAcls(AclBindingFilter.ANY).values()).size()
                      == rights.size());
      SessionWriter writer = SessionWriter.ordered(App.OLD.toKey(), 0);
      App app = new App(folder, kafka.clientSettings("app")).set("application.id", "job");

      // The second run has to look back.
      for (int run = 0; run < 2; run++) {
        Log.send(producer, List.of(new ProducerRecord<>("t.in", writer.seal(Log.bytes("v")))));
        assertThat(app.toTheEnd("rekey", "t.in", "t.out", "--create-topics").succeeded().err())
            .contains("finished: 1 copied");
      }
      Log.get(kafka.admin().deleteConsumerGroups(List.of("job")).all());
      app.toTheEnd("rekey", "t.in", "t.out").failed(2, "records would be repeated");

      kafka.createTopic("t.in.mixed", 1);
      app.toTheEnd("rekey", "t.in.mixed", "t.out.mixed", "--create-topics").succeeded();
      for (String topic : List.of("t.in.mixed", "t.out.mixed")) {
        Log.send(producer, List.of(new ProducerRecord<>(topic, writer.seal(Log.bytes("v")))));
      }
      app.toTheEnd("rekey", "t.in.mixed", "t.out.mixed").failed(3, "an ACL to read t.out.mixed");

      // Only the brokers can say how large a log is.
      kafka.createTopic("t.in.sized", 1, Map.of("retention.bytes", "1000000"));
      app.toTheEnd("rekey", "t.in.sized", "t.out.sized", "--create-topics")
          .failed(3, "an ACL to describe the cluster", "retention.bytes=-1");
      app.verify("t.in", "t.out").failed(3, "t.out", "ACL");
      app.set("application.id", "other").toTheEnd("rekey", "t.in", "t.out").failed(3, "ACL");
    }
  }
}
