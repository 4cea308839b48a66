package io.s4sigma.cli.records;

import io.s4sigma.cli.client.ClientFactory;
import io.s4sigma.cli.client.ClientOptions;
import io.s4sigma.cli.client.FieldOptions;
import io.s4sigma.cli.client.HeaderOptions;
import io.s4sigma.cli.client.PersonOption;
import io.s4sigma.cli.shell.Errors;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.Lines;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.PersonSetting;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.fields.S4FieldSerializer;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.kafka.S4ProducerInterceptor;
import io.s4sigma.kafka.S4Serializer;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "produce",
    header = "Encrypt each line of standard input, and send it to a topic.",
    description = {
      "Hides the record keys if the keyring has a secret for the topic. Stops at the first line",
      "that fails, and says how many were stored."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  s4 produce --bootstrap-server HOST:PORT --topic t --keyring s4.keyring < orders.jsonl",
      "  echo 'alice:hello' | s4 produce --command-config my.properties --topic t --key-separator :",
      "  echo 'email:a@example.com|hello' | s4 produce --command-config my.properties --topic t \\",
      "      --headers-delimiter '|' --sealed-header email",
      "  s4 produce --command-config my.properties --topic t --key-separator : --person key \\",
      "      --store jdbc:sqlite:people.db < orders.txt"
    })
public final class ProduceCommand implements Callable<Integer> {
  private final Stdio stdio;
  private long blankLines;

  @Mixin private ClientOptions options = new ClientOptions();
  @Mixin private FieldOptions fields = new FieldOptions();
  @Mixin private HeaderOptions headers = new HeaderOptions();
  @Mixin private PersonOption person = new PersonOption();
  @Mixin private LineOptions layout = new LineOptions();

  @Option(names = "--topic", required = true, paramLabel = "NAME", description = "The topic.")
  private String topic = "";

  @Option(
      names = "--partition",
      paramLabel = "N",
      description = "The partition. Default: as Kafka chooses.")
  private @Nullable Integer partition;

  public ProduceCommand(Stdio stdio) {
    this.stdio = stdio;
  }

  @Override
  public Integer call() throws IOException {
    LineParser parser = layout.parser(stdio);
    if (headers.isGiven() && !parser.readsHeaders()) {
      // They would be taken for a part of the record key, which may be readable.
      throw Failure.usage(
          "--sealed-header was given, but the lines have no headers",
          "add --headers-delimiter TEXT, which ends the headers of a line");
    }
    ClientFactory client = options.client();
    Map<String, Object> settings = client.keyedSettings();
    // The tool's own default, for consumers and admin clients. A producer has no such setting.
    settings.remove(ClientFactory.TIMEOUT);
    // Whatever an application settles for, a line counts as stored only once, and on every replica.
    settings.put("acks", "all");
    settings.put("enable.idempotence", "true");
    settings.remove("retries");
    settings.remove("max.in.flight.requests.per.connection");
    settings.put("key.serializer", S4KeySerializer.class.getName());
    headers.configure(settings);
    person.configure(settings);
    checkPerson(Settings.parseBesideFields(settings), parser);
    boolean byField = fields.configure(settings);
    if (byField) {
      settings.put("value.serializer", S4FieldSerializer.class.getName());
    } else {
      settings.put("value.serializer", S4Serializer.class.getName());
      settings.put("interceptor.classes", S4ProducerInterceptor.class.getName());
    }
    Lines lines =
        new Lines(
            stdio.in(),
            (int) ClientSettings.number(settings, "max.request.size", 1 << 20),
            Errors.RAISE_SIZE);
    Deliveries deliveries = new Deliveries(topic);
    try (Producer<byte[], byte[]> producer = new KafkaProducer<>(settings)) {
      checkBroker(client, producer);
      if (client.ours().isPlain(topic)) {
        stdio.say("sending plaintext, as s4.plain.topics names " + topic);
      } else if (!byField) {
        checkCompression(client);
      }
      send(lines, parser, byField, producer, deliveries);
    }
    lines.remark().ifPresent(stdio::say);
    deliveries.report(lines.number() - blankLines, stdio);
    return 0;
  }

  /** The serializer would refuse these too, but knows nothing of flags. */
  private void checkPerson(Settings ours, LineParser parser) {
    PersonSetting.Kind kind = ours.person().kind();
    if (kind == PersonSetting.Kind.UNSET && ours.hasPersonStore()) {
      throw Failure.usage(
          "a store was given but no person, so these records could not be erased",
          "add --person key, header:NAME or field:PATH; --person none says that this is meant");
    }
    if (ours.person().namesOne() && !ours.hasPersonStore()) {
      throw Failure.usage(
          "a person's key needs a store", "add --store URL; 's4 people init' makes a store");
    }
    if (ours.isPlain(topic)) {
      return;
    }
    if (kind == PersonSetting.Kind.KEY && !parser.readsKeys()) {
      throw Failure.usage(
          "the person is the record key, but the lines have none", "add --key-separator TEXT");
    }
    if (kind == PersonSetting.Kind.HEADER && !parser.readsHeaders()) {
      throw Failure.usage(
          "the person is in a header, but the lines have none", "add --headers-delimiter TEXT");
    }
  }

  /** A producer alone would wait a minute for a broker or a partition that is not there. */
  private void checkBroker(ClientFactory client, Producer<byte[], byte[]> producer) {
    try (Admin admin = client.admin()) {
      ClientFactory.await(admin.describeCluster().nodes());
    }
    if (partition != null) {
      ClientFactory.requirePartition(topic, partition, producer.partitionsFor(topic).size());
    }
  }

  private void checkCompression(ClientFactory client) {
    if (client.ours().compresses(false)) {
      try (Sealer sealer = new Sealer(client.ours())) {
        CompressionWarning.of(client.ours(), Sealer.writingKey(sealer.keys().current(), topic))
            .ifPresent(warning -> stdio.say("warning: " + warning));
      }
    }
  }

  private void send(
      Lines lines,
      LineParser parser,
      boolean byField,
      Producer<byte[], byte[]> producer,
      Deliveries deliveries) {
    long number = 1;
    try {
      for (byte[] line; !deliveries.failed() && (line = lines.next()) != null; number++) {
        LineParser.Parts parts = parser.parse(line, byField);
        if (parts == null) {
          blankLines++;
        } else {
          ProducerRecord<byte[], byte[]> record =
              new ProducerRecord<>(topic, partition, parts.key(), parts.value(), parts.headers());
          var unused = producer.send(record, deliveries.of(number));
        }
      }
    } catch (Failure | KafkaException | IOException e) {
      deliveries.fail(number, e);
    }
  }
}
