package io.s4sigma.cli.train;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** JSON values that have much in common with each other, and little within themselves. */
public final class MadeUpOrders {
  private MadeUpOrders() {}

  public static List<String> lines(long seed, int count) {
    Random random = new Random(seed);
    return Stream.generate(
            () ->
                ("{\"order\":%d,\"customer\":\"shop-%d\",\"status\":\"awaiting payment\",\"currency\":"
                        + "\"EUR\",\"warehouse\":\"Rotterdam harbour\",\"giftWrapped\":%b,\"cents\":%d}")
                    .formatted(
                        random.nextInt(1_000_000),
                        seed,
                        random.nextBoolean(),
                        random.nextInt(10_000)))
        .limit(count)
        .toList();
  }

  public static List<byte[]> values(long seed, int count) {
    return lines(seed, count).stream().map(line -> line.getBytes(UTF_8)).toList();
  }

  public static byte[] dictionary(long seed) {
    return DictionaryTrainer.train(values(seed, 100)).dictionary();
  }
}
