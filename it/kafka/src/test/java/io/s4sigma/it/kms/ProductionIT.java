package io.s4sigma.it.kms;

import static io.s4sigma.it.support.Reading.patiently;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.DocPage;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.SelfSigned;
import io.s4sigma.it.support.Sending;
import io.s4sigma.kafka.Jmx;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kms.vault.VaultServer;
import io.s4sigma.local.broker.EmbeddedKafka;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Follows docs/production.md, with Vault, and with TLS and SASL as in docs/guides/clients.md. */
@Tag("slow")
class ProductionIT {
  private static final DocPage PAGE = new DocPage("production.md");
  private static final String TOPIC = "orders";
  private static final List<String> ORDERS =
      IntStream.range(0, 300)
          .mapToObj(
              "{\"order\":%d,\"status\":\"awaiting payment\",\"port\":\"Rotterdam\"}"::formatted)
          .toList();

  @TempDir Path folder;
  @AutoClose EmbeddedKafka kafka;
  @AutoClose VaultServer vault;

  private VaultShell shell;
  private Map<String, Object> login;

  @Test
  void aLiveTopicIsEncryptedAndNoRecordIsLost() throws Exception {
    startServers();
    try (Clients before = new Clients(login)) {
      var oldWriter = before.<String>plainProducer();
      Sending.values(oldWriter, TOPIC, ORDERS);

      String measure = command("keys train").replace(" --keyring s4.keyring", "");
      assertThat(shell.run(0, measure + "rm orders.dict"))
          .contains("plain topic", "encrypted today");

      assertThat(step(0, "keys new")).contains("it opens under");
      var reader = Reading.assign(before.closeLater(reader()), TOPIC);
      patiently().until(() -> metric("key-ids").toString().matches("\\p{XDigit}{16}"));
      assertThat(Reading.toEnd(reader).values()).isEqualTo(ORDERS);

      var writer = before.closeLater(writer());
      Sending.values(writer, TOPIC, ORDERS);
      Sending.values(writer, "clicks", List.of("click"));
      var clicks = Reading.assign(before.closeLater(reader("s4.plain.topics", "clicks")), "clicks");
      assertThat(Reading.toEnd(clicks).values()).containsExactly("click");
      assertThat(metric("records-sealed-total")).isEqualTo(300L);
      assertThat(metric("records-unordered-total")).isEqualTo(0L);
      assertThat(Reading.toEnd(reader).values()).isEqualTo(ORDERS);

      String key = addDictionary();
      patiently().until(() -> metric("writing-key-id").equals(key));
      Sending.values(writer, TOPIC, ORDERS);
      assertThat((Long) metric("bytes-saved-total")).isPositive();
      assertThat(Reading.toEnd(reader).values()).isEqualTo(ORDERS);

      assertThat(step(1, "s4 audit")).containsPattern("orders-0 +600 +0 +300 ");
      var plain = Map.of(new TopicPartition(TOPIC, 0), RecordsToDelete.beforeOffset(300));
      kafka.admin().deleteRecords(plain).all().get();
      step(0, "s4 audit");

      Sending.values(oldWriter, TOPIC, List.of("forged"));
      var strict = Reading.assign(before.closeLater(reader("s4.plain.topics", "clicks")), TOPIC);
      var reading = Reading.pastFailures(strict);
      assertThat(reading.values()).hasSize(600);
      assertThat(reading.failures()).isEqualTo(Map.of(900L, Reason.NOT_ENCRYPTED));
    }
  }

  private void startServers() throws Exception {
    SelfSigned store = SelfSigned.make(folder);
    kafka =
        EmbeddedKafka.builder()
            .tls(store.file(), store.password())
            .user("billing")
            .setting("allow.everyone.if.no.acl.found", "true")
            .start();
    kafka.createTopic(TOPIC, 1);
    kafka.createTopic("clicks", 1);
    vault = VaultServer.start();
    shell = new VaultShell(vault, folder);
    shell.environment.put("S4_KMS_KEYS", vault.uriOf("kafka"));

    Map<String, Object> real = kafka.clientSettings("billing");
    String password = real.get("sasl.jaas.config").toString().replaceAll(".*password=\"|\";", "");
    login = new DocPage("guides/clients.md").properties("TLS and SASL");
    login.put("bootstrap.servers", kafka.bootstrapServers());
    login.replace("ssl.truststore.location", "" + store.file());
    login.replace("ssl.truststore.password", store.password());
    login.compute("sasl.jaas.config", (name, jaas) -> ("" + jaas).replace("PASSWORD", password));
    Files.writeString(
        folder.resolve("login"), login.entrySet().stream().map(e -> e + "\n").collect(joining()));
  }

  private String addDictionary() throws Exception {
    step(0, "keys train");
    shell.run(0, PAGE.block("sh", "keys add") + "printf %s \"$new\" >new");
    String key = Files.readString(folder.resolve("new"));
    patiently().until(() -> metric("key-ids").toString().contains(key));
    shell.environment.put("new", key);
    step(0, "keys activate");
    return key;
  }

  private String step(int exitCode, String holding) throws Exception {
    return shell.run(exitCode, command(holding));
  }

  private String command(String holding) {
    return PAGE.block("sh", holding)
        .replace("https://vault.example.com:8200", vault.address())
        .replace("127.0.0.1:9092", kafka.bootstrapServers() + " --command-config login");
  }

  private KafkaConsumer<String, String> reader(Object... changes) {
    Map<String, Object> settings = settings("Readers");
    settings.put("key.deserializer", StringDeserializer.class);
    settings.put("auto.offset.reset", "earliest");
    return new KafkaConsumer<>(Clients.with(settings, changes));
  }

  private KafkaProducer<String, String> writer() {
    return new KafkaProducer<>(
        Clients.with(settings("Writers"), "key.serializer", StringSerializer.class));
  }

  private Map<String, Object> settings(String title) {
    Map<String, Object> settings = PAGE.properties(title);
    settings.putAll(login);
    settings.replace("s4.keyring.path", "" + folder.resolve("s4.keyring"));
    settings.replace("s4.kms.keys", vault.uriOf("kafka"));
    settings.replace("s4.kms.vault.token.file", "" + shell.clientToken);
    settings.put("s4.keyring.reload.ms", "100");
    return settings;
  }

  private Object metric(String name) throws Exception {
    return Jmx.metric(folder.getFileName(), name);
  }
}
