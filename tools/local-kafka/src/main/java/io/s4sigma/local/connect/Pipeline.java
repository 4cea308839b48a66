package io.s4sigma.local.connect;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;

/** Two connectors that copy the lines of one file to another, through a topic. */
public final class Pipeline {
  /** The class of the converter for text. */
  public static final String STRINGS = "org.apache.kafka.connect.storage.StringConverter";

  private static final String BYTES = "org.apache.kafka.connect.converters.ByteArrayConverter";
  private static final String JSON = "org.apache.kafka.connect.json.JsonConverter";
  private static final String KAFKAS = "org.apache.kafka.connect.transforms.";

  private final String topic;
  private final Path input;
  private final Path output;
  private final Map<String, String> source = new LinkedHashMap<>();
  private final Map<String, String> sink = new LinkedHashMap<>();

  /** A pipeline that encrypts nothing yet. */
  public Pipeline(String topic, Path input, Path output) {
    this.topic = topic;
    this.input = input;
    this.output = output;
    source.put("connector.class", "org.apache.kafka.connect.file.FileStreamSourceConnector");
    source.put("file", input.toString());
    source.put("topic", topic);
    sink.put("connector.class", "org.apache.kafka.connect.file.FileStreamSinkConnector");
    sink.put("file", output.toString());
    sink.put("topics", topic);
    // Stopping a sink waits for the fetch that is under way.
    sink.put("consumer.override.fetch.max.wait.ms", "50");
  }

  /** Encrypts each line whole. */
  public Pipeline wholeValues(Path keyring) {
    source.put("transforms", "encrypt");
    sink.put("transforms", "decrypt");
    return encrypt(keyring).transforms("s4.converter", STRINGS).both("value.converter", BYTES);
  }

  /** Sends each line as the encrypted field {@code card} of a JSON object with a clear field. */
  public Pipeline oneField(Path keyring) {
    source.put("transforms", "card,shop,encrypt");
    source.put("transforms.card.type", KAFKAS + "HoistField$Value");
    source.put("transforms.card.field", "card");
    source.put("transforms.shop.type", KAFKAS + "InsertField$Value");
    source.put("transforms.shop.static.field", "shop");
    source.put("transforms.shop.static.value", "north");
    sink.put("transforms", "decrypt,card");
    sink.put("transforms.card.type", KAFKAS + "ExtractField$Value");
    sink.put("transforms.card.field", "card");
    return encrypt(keyring).transforms("s4.fields", "card").both("value.converter", JSON);
  }

  private Pipeline encrypt(Path keyring) {
    source.put("transforms.encrypt.type", "io.s4sigma.connect.S4Encrypt");
    sink.put("transforms.decrypt.type", "io.s4sigma.connect.S4Decrypt");
    return transforms("s4.keyring.path", keyring.toString());
  }

  /** Gives both connectors a setting. */
  public Pipeline both(String name, String value) {
    source.put(name, value);
    sink.put(name, value);
    return this;
  }

  /** Gives S4Encrypt and S4Decrypt a setting. */
  public Pipeline transforms(String name, String value) {
    source.put("transforms.encrypt." + name, value);
    sink.put("transforms.decrypt." + name, value);
    return this;
  }

  /** The source's settings, which may be changed. */
  public Map<String, String> source() {
    return source;
  }

  /** The sink's settings, which may be changed. */
  public Map<String, String> sink() {
    return sink;
  }

  public String topic() {
    return topic;
  }

  public String sourceName() {
    return topic + "-source";
  }

  public String sinkName() {
    return topic + "-sink";
  }

  public Path input() {
    return input;
  }

  public Path output() {
    return output;
  }

  /** Creates both connectors. */
  public void start(Worker worker) {
    worker.put(sinkName(), sink);
    worker.put(sourceName(), source);
  }

  /** Waits until the output is as long as the input, and removes both connectors. */
  public void finish(Worker worker) {
    worker.await("the sink's file", () -> progress() >= 1, sourceName(), sinkName());
    remove(worker);
  }

  /** Starts and finishes. */
  public void run(Worker worker) {
    start(worker);
    finish(worker);
  }

  /** Removes both connectors. */
  public void remove(Worker worker) {
    worker.delete(sourceName());
    worker.delete(sinkName());
  }

  /** The length of the output as a share of the input's. */
  public double progress() {
    return (double) output.toFile().length() / (double) input.toFile().length();
  }

  /** Whether the two files are the same, byte for byte. */
  public boolean filesEqual() throws IOException {
    return Files.mismatch(input, output) == -1;
  }
}
