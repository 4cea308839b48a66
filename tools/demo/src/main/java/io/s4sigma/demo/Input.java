package io.s4sigma.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.text.Lines;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/** The lines that the demo sends. They stay in memory to be compared, hence the limits. */
final class Input {
  static final int MAX_LINE_BYTES = 16 << 20;
  static final int MAX_BYTES = 64 << 20;
  static final int MAX_LINES = 1_000_000;

  private static final String FEWER = "give the demo a part of it, or use 's4 produce'";
  private static final List<String> ITEMS = List.of("kettle", "lamp", "rug", "teapot", "vase");
  private static final List<String> STATUSES = List.of("paid", "packed", "shipped");
  private static final List<String> CITIES = List.of("Dublin", "Ghent", "Lisbon", "Turin");

  private Input() {}

  static List<byte[]> orders() {
    Random random = new Random(1);
    List<byte[]> orders = new ArrayList<>();
    for (int order = 1001; order <= 2500; order++) {
      orders.add(
          String.format(
                  Locale.ROOT,
                  "{\"order\":%d,\"customer\":\"c-%04d\",\"item\":\"%s\",\"eur\":%.2f,"
                      + "\"status\":\"%s\",\"payment\":{\"method\":\"card\",\"captured\":true},"
                      + "\"delivery\":{\"street\":\"%d Station Street\",\"city\":\"%s\",\"carrier\":\"post\"}}",
                  order,
                  random.nextInt(10_000),
                  pick(ITEMS, random),
                  random.nextInt(500, 20_000) / 100.0,
                  pick(STATUSES, random),
                  random.nextInt(1, 200),
                  pick(CITIES, random))
              .getBytes(UTF_8));
    }
    return orders;
  }

  private static String pick(List<String> words, Random random) {
    return words.get(random.nextInt(words.size()));
  }

  static List<byte[]> read(Path file) {
    List<byte[]> all = new ArrayList<>();
    try (InputStream in = Files.newInputStream(file)) {
      Lines lines = new Lines(in, MAX_LINE_BYTES, "the demo takes lines of up to 16 MiB");
      long bytes = 0;
      for (byte[] line = lines.next(); line != null; line = lines.next()) {
        all.add(line);
        bytes += line.length;
        if (bytes > MAX_BYTES || all.size() > MAX_LINES) {
          throw Failure.usage(file + " has more than 64 MiB or a million lines", FEWER);
        }
      }
    } catch (IOException e) {
      throw Failure.file("read", file, e);
    }
    if (all.isEmpty()) {
      throw Failure.usage(
          file + " is empty", "name a file with lines, or none for generated orders");
    }
    return all;
  }
}
