package io.s4sigma.cipher;

import com.github.luben.zstd.ZstdDictTrainer;
import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.cipher.people.PersonalKeys;
import java.nio.charset.StandardCharsets;
import java.util.Random;
import java.util.stream.IntStream;

/** What the tests share. */
final class Records {
  static final S4Key KEY = S4Key.of(bytes(1, 32));

  static final S4Key KEY_2 = S4Key.format2(bytes(1, 32));
  static final byte[] DICTIONARY = train();
  static final S4Key DICTIONARY_KEY = S4Key.format2(bytes(1, 32), S4Dictionary.of(DICTIONARY));

  static final S4Key KEY_3 = S4Key.format3(bytes(1, 32));
  static final PersonalKey PERSON = new PersonalKey(bytes(4, 32));
  static final PersonalKeys PEOPLE = storeOf(PERSON);

  /** The ways to write a session. */
  enum Style {
    FORMAT_1(KEY, false),
    FORMAT_2(KEY_2, false),
    COMPRESSED(KEY_2, true),
    WITH_DICTIONARY(DICTIONARY_KEY, true),
    FORMAT_3(KEY_3, false),
    FORMAT_3_DICTIONARY(S4Key.format3(bytes(1, 32), S4Dictionary.of(DICTIONARY)), true),
    /** Under the key of {@link #PERSON}, if {@link #seal} is used. */
    PERSONAL(KEY_3, true);

    @SuppressWarnings("ImmutableEnumChecker")
    final S4Key key;

    private final boolean compresses;

    Style(S4Key key, boolean compresses) {
      this.key = key;
      this.compresses = compresses;
    }

    SessionWriter writer(int interval) {
      SessionWriter writer = SessionWriter.ordered(key, interval);
      return compresses ? writer.compressing() : writer;
    }

    RecordReader reader() {
      return new RecordReader(key).withPeople(PEOPLE);
    }

    byte[] seal(SessionWriter writer, byte[] value) {
      return seal(writer, value, false, Context.NONE);
    }

    byte[] seal(SessionWriter writer, byte[] value, boolean prefixed, Context context) {
      if (this == PERSONAL) {
        return writer.sealFor(PERSON, value, prefixed, context);
      }
      return prefixed ? writer.sealAfterSchemaPrefix(value, context) : writer.seal(value, context);
    }

    boolean sealsHeaders() {
      return key.schedule.format().sealsHeaders();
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

  private static PersonalKeys storeOf(PersonalKey person) {
    PeopleInMemory store = new PeopleInMemory();
    store.put(person.id(), person);
    return store;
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
