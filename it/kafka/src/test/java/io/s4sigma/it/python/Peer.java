package io.s4sigma.it.python;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.s4sigma.fields.S4FieldDeserializer;
import io.s4sigma.fields.S4FieldSerializer;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4KeyDeserializer;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4Serializer;
import io.s4sigma.local.postgres.LocalPostgres;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.function.Supplier;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.DecoderFactory;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serializer;

/**
 * The Java side of the Python package's tests, on the public API alone. It answers each line of
 * JSON on standard input with one on standard output. Bytes are in Base64.
 */
public final class Peer {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** Producers stay open, so that a test can rotate the keyring under one. */
  private final Map<Map<String, Object>, KafkaProducer<byte[], byte[]>> producers = new HashMap<>();

  /** It starts at its first use, and ends with this process. */
  private LocalPostgres postgres;

  record Request(String action, Map<String, Object> settings, List<Item> items, int count) {}

  @SuppressWarnings("ArrayRecordComponent")
  record Item(String topic, byte[] key, byte[] value, List<Pair> headers) {
    Headers kafkaHeaders() {
      var all = new RecordHeaders();
      headers.forEach(header -> all.add(header.name(), header.value()));
      return all;
    }
  }

  @SuppressWarnings("ArrayRecordComponent")
  record Pair(String name, byte[] value) {}

  @SuppressWarnings("ArrayRecordComponent")
  record Result(String outcome, byte[] value, String message, byte[] key, List<Pair> headers) {
    static Result ok(byte[] key, byte[] value, Headers headers) {
      var pairs = new ArrayList<Pair>();
      headers.forEach(header -> pairs.add(new Pair(header.key(), header.value())));
      return new Result("ok", value, null, key, pairs);
    }

    static Result failed(String outcome, Exception cause) {
      return new Result(outcome, null, cause.getMessage(), null, List.of());
    }
  }

  /** Decodes Confluent's framing under the schema in the setting "schema", and gives JSON. */
  public static final class AvroAsJson implements Deserializer<byte[]> {
    private Schema schema;

    @Override
    public void configure(Map<String, ?> settings, boolean isKey) {
      schema = new Schema.Parser().parse((String) settings.get("schema"));
    }

    @Override
    public byte[] deserialize(String topic, byte[] data) {
      try {
        var decoder = DecoderFactory.get().binaryDecoder(data, 5, data.length - 5, null);
        return new GenericDatumReader<>(schema).read(null, decoder).toString().getBytes(UTF_8);
      } catch (IOException e) {
        throw new IllegalArgumentException(e);
      }
    }
  }

  private Peer() {}

  public static void main(String[] args) throws Exception {
    var peer = new Peer();
    var in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      System.out.writeBytes(
          JSON.writeValueAsBytes(peer.answer(JSON.readValue(line, Request.class))));
      System.out.println();
    }
    peer.producers.values().forEach(KafkaProducer::close);
  }

  private List<Result> answer(Request request) throws ExecutionException, InterruptedException {
    try {
      return switch (request.action()) {
        case "seal" -> seal(request);
        case "open" -> open(request);
        case "produce" -> produce(request);
        case "consume" -> consume(request);
        case "postgres" -> List.of(Result.ok(null, postgres(request), new RecordHeaders()));
        default -> throw new IllegalArgumentException(request.action());
      };
    } catch (ConfigException e) {
      return List.of(Result.failed("refused-at-start", e));
    }
  }

  /** Does what the setting "do" says, to the one in "database". */
  private byte[] postgres(Request request) {
    if (postgres == null) {
      postgres = LocalPostgres.start();
    }
    String database = (String) request.settings().get("database");
    String answer = "";
    switch ((String) request.settings().get("do")) {
      case "url" -> answer = postgres.url(database);
      case "password-file" -> answer = postgres.passwordFile().toString();
      case "sql" -> answer = postgres.sql(database, (String) request.settings().get("sql"));
      case "dump" -> answer = postgres.run("pg_dump", "--clean", database);
      case "stop" -> postgres.stop();
      case "start" -> postgres.startAgain();
      default -> throw new IllegalArgumentException(request.settings().toString());
    }
    return answer.getBytes(UTF_8);
  }

  private static List<Result> seal(Request request) {
    boolean fields = request.settings().containsKey("s4.fields");
    try (var keys = new S4KeySerializer<byte[]>();
        Serializer<byte[]> values = fields ? new S4FieldSerializer<>() : new S4Serializer<>()) {
      keys.configure(request.settings(), true);
      values.configure(request.settings(), false);
      var results = new ArrayList<Result>();
      for (Item item : request.items()) {
        Headers headers = item.kafkaHeaders();
        results.add(
            attempt(
                () -> keys.serialize(item.topic(), headers, item.key()),
                () -> values.serialize(item.topic(), headers, item.value()),
                headers));
      }
      return results;
    }
  }

  private static List<Result> open(Request request) {
    boolean fields = request.settings().containsKey("s4.fields");
    try (var keys = new S4KeyDeserializer<byte[]>();
        Deserializer<byte[]> values =
            fields ? new S4FieldDeserializer<>() : new S4Deserializer<>()) {
      keys.configure(request.settings(), true);
      values.configure(request.settings(), false);
      var results = new ArrayList<Result>();
      for (Item item : request.items()) {
        Headers headers = item.kafkaHeaders();
        results.add(
            attempt(
                () -> keys.deserialize(item.topic(), headers, item.key()),
                () -> values.deserialize(item.topic(), headers, item.value()),
                headers));
      }
      return results;
    }
  }

  private static Result attempt(Supplier<byte[]> key, Supplier<byte[]> value, Headers headers) {
    try {
      return Result.ok(key.get(), value.get(), headers);
    } catch (S4SerializationException e) {
      return Result.failed(e.reason().toString(), e);
    }
  }

  private List<Result> produce(Request request) throws ExecutionException, InterruptedException {
    var producer = producers.computeIfAbsent(request.settings(), KafkaProducer::new);
    for (Item item : request.items()) {
      Headers headers = item.kafkaHeaders();
      producer
          .send(new ProducerRecord<>(item.topic(), null, item.key(), item.value(), headers))
          .get();
    }
    return List.of();
  }

  /** Reads the first partition of the item's topic, from the offset in the setting "from". */
  private static List<Result> consume(Request request) {
    try (var consumer = new KafkaConsumer<byte[], byte[]>(request.settings())) {
      var partition = new TopicPartition(request.items().get(0).topic(), 0);
      consumer.assign(List.of(partition));
      consumer.seek(partition, (Integer) request.settings().get("from"));
      var results = new ArrayList<Result>();
      for (int polls = 0; polls < 60 && results.size() < request.count(); polls++) {
        consumer
            .poll(Duration.ofSeconds(1))
            .forEach(
                record -> results.add(Result.ok(record.key(), record.value(), record.headers())));
      }
      return results;
    }
  }
}
