package io.s4sigma.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.luben.zstd.ZstdDictTrainer;
import io.s4sigma.core.keyring.KeyDictionary;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Secret;
import java.util.Base64;
import java.util.List;
import java.util.stream.IntStream;

/** Made-up orders, and the dictionary that every test's key with one has. */
public final class TestDictionary {
  /** In every order, and in no stored record. */
  public static final String MARKER = "awaiting-payment";

  private static final byte[] BYTES = train();

  private TestDictionary() {}

  /** Lines of JSON that compress well with the dictionary, and hardly at all without. */
  public static List<String> orders(int from, int to) {
    String order =
        "{\"order\":%d,\"customer\":\"c-%d\",\"status\":\"%s\",\"currency\":\"EUR\",\"cents\":%d,"
            + "\"shipping\":{\"carrier\":\"parcel post\",\"insured\":false,\"country\":\"Norway\"}}";
    return IntStream.range(from, to)
        .mapToObj(n -> order.formatted(n, n * 31 % 97, MARKER, n * 7919 % 10_000))
        .toList();
  }

  private static byte[] train() {
    ZstdDictTrainer trainer = new ZstdDictTrainer(1 << 20, 2048);
    orders(100_000, 101_000).forEach(order -> trainer.addSample(order.getBytes(UTF_8)));
    return trainer.trainSamples();
  }

  /** A key of any kind, for all topics. */
  public static KeyEntry entry(Secret key, boolean writes) {
    KeyDictionary dictionary = key.needsDictionary() ? KeyDictionary.of(BYTES) : null;
    return new KeyEntry(key, dictionary, writes, List.of());
  }

  /** A piece of the dictionary as a keyring spells it, to search logs and errors for. */
  public static String excerpt() {
    return Base64.getEncoder().encodeToString(BYTES).substring(400, 440);
  }
}
