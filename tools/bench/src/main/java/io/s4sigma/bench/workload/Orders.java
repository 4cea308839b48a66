package io.s4sigma.bench.workload;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;

/** A shop's orders, the same in every run: random ids and amounts among words that recur. */
public final class Orders {
  private static final byte[] CONFLUENT_FRAMING = {0, 0, 0, 0, 1};
  private static final List<String> STATUSES = words("created paid packed shipped delivered");
  private static final List<String> CITIES =
      words("Berlin Lisbon Madrid Vienna Dublin Prague Warsaw Lyon Turin Ghent Malmo Tallinn");
  private static final List<String> STREETS =
      words("Station Market Church Mill Harbour Garden Bridge Castle River School Park Forest");
  private static final List<String> COLOURS = words("black white red blue green grey brown yellow");
  private static final List<String> MATERIALS = words("cotton steel oak glass wool leather");
  private static final List<String> GOODS =
      words("chair lamp shelf kettle blanket mirror basket clock bowl jacket rug vase");

  private final Schema schema;
  private final Random random = new Random(1);
  private long clock = 1_700_000_000_000L;

  public Orders() {
    try (InputStream in = Objects.requireNonNull(Orders.class.getResourceAsStream("order.avsc"))) {
      schema = new Schema.Parser().parse(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The next order, as JSON without spaces. */
  public byte[] json() {
    return encode(true);
  }

  /** The next order, as Avro behind a schema id. */
  public byte[] avro() {
    return encode(false);
  }

  private byte[] encode(boolean json) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(json ? new byte[0] : CONFLUENT_FRAMING);
    EncoderFactory encoders = EncoderFactory.get();
    try {
      Encoder encoder =
          json ? encoders.jsonEncoder(schema, out) : encoders.directBinaryEncoder(out, null);
      new GenericDatumWriter<GenericRecord>(schema).write(order(), encoder);
      encoder.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toByteArray();
  }

  private GenericRecord order() {
    int customer = random.nextInt(1_000_000);
    clock += random.nextInt(2000);
    return new GenericRecordBuilder(schema)
        .set("orderId", new UUID(random.nextLong(), random.nextLong()).toString())
        .set("createdAt", clock)
        .set("status", pick(STATUSES))
        .set("customerId", customer)
        .set("email", "customer" + customer + "@example.com")
        .set("street", (1 + random.nextInt(200)) + " " + pick(STREETS) + " Street")
        .set("city", pick(CITIES))
        .set("currency", "EUR")
        .set("items", Stream.generate(this::item).limit(1 + random.nextInt(5)).toList())
        .build();
  }

  private GenericRecord item() {
    return new GenericRecordBuilder(schema.getField("items").schema().getElementType())
        .set("sku", "SKU-" + (10_000 + random.nextInt(5000)))
        .set("description", pick(COLOURS) + " " + pick(MATERIALS) + " " + pick(GOODS))
        .set("quantity", 1 + random.nextInt(4))
        .set("unitPriceCents", 100 * random.nextInt(200) + 99)
        .build();
  }

  private String pick(List<String> words) {
    return words.get(random.nextInt(words.size()));
  }

  private static List<String> words(String text) {
    return List.of(text.split(" "));
  }
}
