package io.s4sigma.it.cli;

import static io.s4sigma.it.support.Reading.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.SelfSigned;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.local.broker.EmbeddedKafka;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The tool over TLS, with SASL and ACLs. */
@Tag("slow")
class SecuredToolIT {
  private static final List<String> COMMANDS =
      List.of("produce", "consume --from-beginning --to-end", "audit", "inspect --offset 0");

  @AutoClose static EmbeddedKafka kafka;

  private Tool s4;

  @BeforeAll
  static void startBroker(@TempDir Path folder) throws Exception {
    SelfSigned store = SelfSigned.make(folder);
    kafka =
        EmbeddedKafka.builder()
            .tls(store.file(), store.password())
            .user("writer")
            .user("reader")
            .user("stranger")
            .start();
  }

  @BeforeEach
  void makeTool(@TempDir Path folder) throws IOException {
    s4 = new Tool(folder, kafka.bootstrapServers(), TestKafka.uniqueName("secured"));
    kafka.createTopic(s4.topic, 1);
  }

  private void logIn(String user, Object... changes) throws IOException {
    s4.configure(
        Clients.with(kafka.clientSettings(user), changes).entrySet().stream()
            .map(setting -> setting.getKey() + "=" + setting.getValue())
            .toArray(String[]::new));
  }

  private void allow(String user, AclOperation operation, ResourceType type) throws Exception {
    var binding =
        new AclBinding(
            new ResourcePattern(type, s4.topic, PatternType.LITERAL),
            new AccessControlEntry("User:" + user, "*", operation, AclPermissionType.ALLOW));
    kafka.admin().createAcls(List.of(binding)).all().get();
    patiently()
        .until(() -> !kafka.admin().describeAcls(binding.toFilter()).values().get().isEmpty());
  }

  private void everyCommandFails(int exitCode, String... words) {
    for (String command : COMMANDS) {
      assertThat(s4.pipe(exitCode, "1\n", command).err())
          .as(command)
          .contains(words)
          .doesNotContain("hunter2");
    }
  }

  @Test
  void aWriterNeedsOnlyToWriteAndAReaderOnlyToRead() throws Exception {
    allow("writer", AclOperation.WRITE, ResourceType.TOPIC);
    allow("reader", AclOperation.READ, ResourceType.TOPIC);
    logIn("writer");
    s4.pipe(0, "1\n", "produce");
    assertThat(s4.run(3, ToolCase.ALL).err()).contains("Not authorized", s4.topic);

    logIn("reader");
    assertThat(s4.pipe(3, "2\n", "produce").err()).contains("Not authorized", s4.topic);
    assertThat(s4.run(0, ToolCase.ALL).out()).isEqualTo("1\n");
    assertThat(s4.run(0, "audit").out()).contains("No findings");
    assertThat(s4.run(0, "inspect --offset 0").out()).containsPattern("outcome +ok");
    String inGroup = ToolCase.ALL + " --group " + s4.topic;
    assertThat(s4.run(3, inGroup).err()).contains("group: " + s4.topic, "ACL");
    allow("reader", AclOperation.READ, ResourceType.GROUP);
    assertThat(s4.run(0, inGroup).out()).isEqualTo("1\n");
  }

  @Test
  void aForbiddenTopicIsNamed() throws IOException {
    logIn("stranger");
    everyCommandFails(3, "Not authorized", s4.topic, "ACL");
  }

  @Test
  void anUntrustedCertificateIsNamed() throws IOException {
    logIn("reader", "ssl.truststore.location", null, "ssl.truststore.password", null);
    everyCommandFails(3, "certificate is not trusted", "ssl.truststore.location");
  }

  @Test
  void aCertificateForAnotherHostIsNamed(@TempDir Path folder) throws IOException {
    s4 = new Tool(folder, kafka.bootstrapServers().replace("127.0.0.1", "localhost"), s4.topic);
    logIn("reader");
    everyCommandFails(3, "certificate was refused", "localhost");
  }

  @Test
  void aWrongPasswordIsNamedAndNotQuoted() throws IOException {
    logIn("reader", "ssl.truststore.password", "hunter2");
    everyCommandFails(2, "truststore", "password was incorrect");
    String login = (String) kafka.clientSettings("reader").get("sasl.jaas.config");
    logIn("reader", "sasl.jaas.config", login.replace("password=\"", "password=\"hunter2"));
    everyCommandFails(3, "the login failed", "sasl.jaas.config");
  }
}
