package io.s4sigma.cli.train;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class RareValuesTest {
  private static final String STATUS = "awaiting payment";
  private static final List<String> FIRST =
      List.of(
          "Amara", "Björn", "Chiara", "Dmitri", "Esther", "Farouk", "Greta", "花子", "Ingrid",
          "Joaquin");
  private static final List<String> LAST =
      List.of(
          "Abbott", "Becker", "Castro", "Dupont", "Eriksen", "Fischer", "Garcia", "Horvat",
          "Ivanov", "Jansen");

  enum Shape {
    JSON,
    JSON_IN_A_STRING,
    UTF_16,
    CSV,
    URL,
    AVRO;

    byte[] text(String text) {
      return (this == URL ? URLEncoder.encode(text, UTF_8) : text)
          .getBytes(this == UTF_16 ? UTF_16LE : UTF_8);
    }

    byte[] value(List<String> fields) {
      String json =
          "{\"name\":\"%s\",\"email\":\"%s\",\"card\":\"%s\",\"status\":\"%s\"}"
              .formatted(fields.toArray());
      return switch (this) {
        case JSON, UTF_16 -> text(json);
        case JSON_IN_A_STRING -> text("{\"body\":\"" + json.replace("\"", "\\\"") + "\"}");
        case CSV -> text(String.join(",", fields));
        case URL ->
            fields.stream()
                .map(field -> "a=" + latin(text(field)))
                .collect(joining("&"))
                .getBytes(UTF_8);
        case AVRO -> {
          ByteArrayOutputStream out = new ByteArrayOutputStream();
          for (String field : fields) {
            out.write(text(field).length << 1);
            out.writeBytes(text(field));
          }
          yield out.toByteArray();
        }
      };
    }
  }

  /** One of a hundred. Each word of a name is common, and no name is. */
  private static List<String> customer(int n) {
    Random random = new Random(n * 7919L);
    String first = FIRST.get(n / 10);
    String last = LAST.get(n % 10);
    return List.of(
        first + " " + last,
        first + "." + last + "@example.com",
        "4000-%04d-%04d-%04d".formatted(random.nextInt(10_000), random.nextInt(10_000), n),
        STATUS);
  }

  private static String dictionary(int count, IntFunction<Sample> sample) {
    List<Sample> samples = IntStream.range(0, count).mapToObj(sample).toList();
    return latin(DictionaryTrainer.train(SampleSplit.of(List.of(samples))).dictionary());
  }

  private static String latin(byte[] bytes) {
    return new String(bytes, ISO_8859_1);
  }

  private static Sample keyed(int key, byte[] value) {
    return Sample.plain(("" + key).getBytes(UTF_8), value, false);
  }

  @ParameterizedTest
  @EnumSource
  void noCustomerIsLearnedHoweverBusy(Shape shape) {
    List<Sample> samples =
        IntStream.range(0, 2000)
            .mapToObj(i -> keyed(i % 100, shape.value(customer(i % 100))))
            .toList();
    String dictionary = dictionary(samples.size(), samples::get);
    // Apart from the dictionary, which the check could have mended.
    List<String> disguised =
        new RareValues(samples).disguised().stream().map(v -> latin(v)).toList();

    assertThat(dictionary).contains(latin(shape.text(STATUS)));
    for (int n = 0; n < 100; n++) {
      String[] secrets =
          customer(n).stream().limit(3).map(s -> latin(shape.text(s))).toArray(String[]::new);
      assertThat(dictionary).doesNotContain(secrets);
      assertThat(disguised.get(n)).doesNotContain(secrets);
    }
  }

  @ParameterizedTest
  @EnumSource
  void anAddressTellsTheCustomerWhereTheRecordKeyIsAnOrdersOrAShops(Shape shape) {
    for (int keys : new int[] {1000, 41}) {
      String dictionary =
          dictionary(
              1000,
              i ->
                  keyed(
                      i % keys, shape.value(numbered(i % 2 == 0 ? 42 : i % 100, "Amara Castro"))));
      assertThat(dictionary)
          .contains(latin(shape.text(STATUS)))
          .doesNotContain(
              latin(shape.text("Amara Castro")), latin(shape.text(customer(42).get(2))));
    }
  }

  /** Customer 42 has this name. */
  private static List<String> numbered(int n, String name) {
    return List.of(
        n == 42 ? name : "Guest", "customer" + n + "@example.com", customer(n).get(2), STATUS);
  }

  @Test
  void anAddressIsKnownAgainWhateverSticksToItInAvro() {
    IntFunction<List<String>> order =
        i -> {
          int n = i % 2 == 0 ? 42 : i % 100;
          // Its length is written as the digit 0.
          String address = "the.cust.%03d@example.com".formatted(n);
          return List.of("" + i * 7919, address, n == 42 ? "Wilhelmina" : "Guest", STATUS);
        };
    assertThat(dictionary(1000, i -> keyed(i, Shape.AVRO.value(order.apply(i)))))
        .contains(STATUS)
        .doesNotContain("Wilhelmina");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"4000000000000002", "7 4000000000000002 1234 EUR", "4000 0000 0000 0002-12"})
  void aCardIsFoundAmongOtherNumbers(String text) {
    List<String> found = new ArrayList<>();
    Identifiers.cards(
        text.getBytes(UTF_8), (from, to) -> found.add(text.substring(from, to).replace(" ", "")));
    assertThat(found).contains("4000000000000002");
  }

  @Test
  void noAddressOrCardIsLearnedHoweverCommon() {
    byte[] value =
        Shape.JSON.value(List.of("The Shop", "a.b@example.com", "4000-0000-0000-0002", STATUS));
    assertThat(dictionary(500, i -> keyed(i, value)))
        .contains("@example.com", "The Shop")
        .doesNotContain("a.b@", "4000-0000");
  }

  @Test
  void amongManySamplesItTakesMoreThanTenToBeCommon() {
    List<Sample> samples =
        IntStream.range(0, 6000)
            .mapToObj(
                i ->
                    keyed(
                        i,
                        (i < 29 ? "Wilhelmina" : i < 59 ? "Rotterdam" : "other").getBytes(UTF_8)))
            .toList();
    assertThat(new RareValues(samples).disguised().stream().map(v -> latin(v)))
        .contains("Rotterdam")
        .doesNotContain("Wilhelmina");
  }

  @Test
  void binaryIdsAreNotLearnedEvenIfTheyHaveNoLetter() {
    Random random = new Random(1);
    List<byte[]> ids = new ArrayList<>();
    for (int n = 0; n < 100; n++) {
      byte[] id = new byte[16];
      for (int at = 0; at < id.length; at++) {
        id[at] = (byte) random.nextInt(n % 2 == 0 ? 32 : 256);
      }
      ids.add(id);
    }
    String dictionary =
        dictionary(
            1000,
            i -> keyed(i % 100, (STATUS + latin(ids.get(i % 100)) + STATUS).getBytes(ISO_8859_1)));
    assertThat(dictionary).contains(STATUS);
    for (byte[] id : ids) {
      assertThat(dictionary).doesNotContain(latin(Arrays.copyOfRange(id, 5, 11)));
    }
  }

  @Test
  void aValueThatRandomBytesSpellByChanceIsBlanked() {
    IntFunction<String> name = i -> "\"customer-%03d\"".formatted(i);
    String dictionary =
        dictionary(
            1000,
            i ->
                keyed(
                    i,
                    ("{\"status\":\"" + STATUS + "\",\"name\":" + name.apply(i) + "}")
                        .getBytes(UTF_8)));
    assertThat(dictionary).contains(STATUS).doesNotContainPattern("customer-\\d{3}");
  }

  @Test
  void aFullTableNeverCountsTooMany() {
    OwnerCounts counts = new OwnerCounts(4);
    Random random = new Random(1);
    int[] exact = new int[100];
    for (int owner = 0; owner < 200; owner++) {
      int[] has = random.ints(30, 0, exact.length).map(n -> n * n / exact.length).toArray();
      Arrays.stream(has).distinct().forEach(n -> exact[n]++);
      for (int n : has) {
        counts.add(n, owner);
      }
    }
    assertThat(counts.of(0)).isPositive();
    for (int n = 0; n < exact.length; n++) {
      assertThat(counts.of(n)).isLessThanOrEqualTo(exact[n]);
    }
  }
}
