package io.s4sigma.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.luben.zstd.ZstdDictTrainer;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.KeyDictionary;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Secret;
import java.util.List;
import java.util.stream.IntStream;

/** Made-up values that compress, and keys for them. */
final class Orders {
  private Orders() {}

  static String order(int number) {
    String line = "{\"item\": \"kettle\", \"count\": " + number % 7 + "}, ";
    return "{\"order\": " + number + ", \"lines\": [" + line.repeat(6) + "]}";
  }

  static byte[] dictionary() {
    ZstdDictTrainer trainer = new ZstdDictTrainer(1 << 20, 1024);
    IntStream.range(0, 300).forEach(number -> trainer.addSample(order(number).getBytes(UTF_8)));
    return trainer.trainSamples();
  }

  static KeyEntry key(Format format) {
    return new KeyEntry(Secret.random(format), true, List.of());
  }

  static KeyEntry key(byte[] dictionary) {
    Secret secret = Secret.random(Format.V2, true);
    return new KeyEntry(secret, KeyDictionary.of(dictionary), true, List.of());
  }
}
