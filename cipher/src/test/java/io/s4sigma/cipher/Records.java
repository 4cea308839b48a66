package io.s4sigma.cipher;

import com.github.luben.zstd.ZstdDictTrainer;
import java.nio.charset.StandardCharsets;
import java.util.Random;
import java.util.stream.IntStream;

/** What the tests share. */
final class Records {
  static final S4Key KEY = S4Key.of(bytes(1, 32));

  static final S4Key KEY_2 = S4Key.format2(bytes(1, 32));
  static final byte[] DICTIONARY = train();
  static final S4Key DICTIONARY_KEY = S4Key.format2(bytes(1, 32), S4Dictionary.of(DICTIONARY));

  /** The ways to write a session. */
  enum Style {
    FORMAT_1(KEY),
    FORMAT_2(KEY_2),
    COMPRESSED(KEY_2),
    WITH_DICTIONARY(DICTIONARY_KEY);

    @SuppressWarnings("ImmutableEnumChecker")
    final S4Key key;

    Style(S4Key key) {
      this.key = key;
    }

    SessionWriter writer(int interval) {
      SessionWriter writer = SessionWriter.ordered(key, interval);
      return this == FORMAT_1 || this == FORMAT_2 ? writer : writer.compressing();
    }
  }

  private Records() {}

  static byte[] bytes(long seed, int length) {
    byte[] bytes = new byte[length];
    new Random(seed).nextBytes(bytes);
    return bytes;
  }

  /** A made-up order of about 200 bytes, after a schema prefix. */
  static byte[] order(int number) {
    String line = "{\"item\": \"kettle\", \"count\": " + number % 7 + "}, ";
    return ("\0\0\0\0\7{\"order\": " + number + ", \"lines\": [" + line.repeat(6) + "]}")
        .getBytes(StandardCharsets.UTF_8);
  }

  private static byte[] train() {
    ZstdDictTrainer trainer = new ZstdDictTrainer(1 << 20, 1024);
    IntStream.range(0, 300).forEach(number -> trainer.addSample(order(number)));
    return trainer.trainSamples();
  }

  /** The outcome of an action, or null if it succeeds. */
  static Outcome outcome(Runnable action) {
    try {
      action.run();
      return null;
    } catch (S4Exception e) {
      return e.outcome();
    }
  }
}
