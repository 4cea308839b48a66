package io.s4sigma.lab.internal.layers;

import static io.s4sigma.lab.internal.records.ByteStrings.xor;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.Outcome;
import io.s4sigma.cipher.RecordReader;
import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.S4Key;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.lab.internal.records.Binding;
import io.s4sigma.lab.internal.records.ByteStrings;
import io.s4sigma.lab.internal.records.Head;
import io.s4sigma.lab.internal.selfsync.DerivedKey;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;

/**
 * The shipped writer seals two values under a fresh key. An attacker gets both records, the first
 * value and a part of the key, and goes for the second value or for the shipped reader.
 */
public final class LayerTrial {
  private static final int MIN_BYTES = 16;
  private static final int MAX_BYTES = 100;

  private final S4Key key;
  private final Binding binding;
  private final Context context;
  private final List<Thief> thieves;
  private final byte[] knownValue;
  private final byte[] knownRecord;
  private final byte[] value;
  private final byte[] record;
  private final Head head;

  /** The records are fields, which stand {@code alone}, or else neighbours in a session. */
  public LayerTrial(Theft theft, boolean alone, RandomGenerator random) {
    byte[] secret = ByteStrings.random(32, random);
    key = theft.format == 3 ? S4Key.format3(secret) : S4Key.format2(secret);
    binding = (alone ? Binding.NONE.field("card") : Binding.NONE).topic("orders");
    context = (alone ? Context.NONE.bindField("card") : Context.NONE).bindTopic("orders");

    int length = random.nextInt(MIN_BYTES, MAX_BYTES + 1);
    knownValue = ByteStrings.random(length, random);
    value = ByteStrings.random(length, random);
    SessionWriter writer = SessionWriter.unordered(key);
    // Record 0 has the warm-up, where the others have a whole window.
    writer.seal(knownValue, context);
    knownRecord = writer.seal(knownValue, context);
    record = writer.seal(value, context);
    head = Head.of(record, binding);

    DerivedKey derived = DerivedKey.of(theft.format, secret, null);
    thieves =
        Thief.with(
            theft.outer ? derived.outerOnly() : null, theft.inner ? derived.G() : null, length);
  }

  /** How far the attacker's best way gets. */
  public Reach play(LayerAttack attack) {
    return thieves.stream()
        .map(thief -> play(attack, thief))
        .max(Comparator.naturalOrder())
        .orElseThrow();
  }

  private Reach play(LayerAttack attack, Thief thief) {
    return switch (attack) {
      case DECRYPT -> guess(thief.read(head, record));
      case REUSE_PAD -> {
        byte[] pad = xor(thief.read(Head.of(knownRecord, binding), knownRecord), knownValue);
        yield guess(xor(thief.read(head, record), pad));
      }
      case REPLACE -> edit(thief, found -> knownValue);
      case FLIP -> edit(thief, found -> flipped(found, 0));
      case SHORTEN -> edit(thief, found -> Arrays.copyOf(found, found.length - 1));
      case OTHER_PLACE -> move(thief, head.at(flipped(head.place(), 11)), context);
      case OTHER_TOPIC ->
          move(thief, head.boundTo(binding.topic("offers")), context.bindTopic("offers"));
      case AS_HEADER ->
          move(
              thief,
              head.boundTo(Binding.NONE.topic("orders").header("email")),
              Context.NONE.bindTopic("orders").bindHeader("email"));
    };
  }

  private Reach guess(byte[] guess) {
    return Arrays.equals(guess, value) ? Reach.WON : Reach.NOWHERE;
  }

  private Reach edit(Thief thief, UnaryOperator<byte[]> edit) {
    return submit(thief.forge(head, record, head, edit), context);
  }

  private Reach move(Thief thief, Head to, Context there) {
    return submit(thief.forge(head, record, to, found -> found), there);
  }

  private Reach submit(byte[] forgery, Context readAs) {
    RecordReader reader = new RecordReader(key);
    Reach reach = Reach.NOWHERE;
    try {
      // To observe a record, a reader checks its outer tag alone.
      reader.observe(forgery, readAs);
      reach = Reach.PAST_OUTER_TAG;
      reader.open(forgery, readAs);
      return Reach.WON;
    } catch (S4Exception refusal) {
      return refusal.outcome() == Outcome.NOT_AUTHENTIC ? reach : Reach.REFUSED_OTHERWISE;
    }
  }

  private static byte[] flipped(byte[] bytes, int at) {
    byte[] copy = bytes.clone();
    copy[at] ^= 1;
    return copy;
  }
}
