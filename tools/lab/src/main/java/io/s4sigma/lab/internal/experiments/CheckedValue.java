package io.s4sigma.lab.internal.experiments;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.lab.internal.records.Binding;
import io.s4sigma.lab.internal.records.ByteStrings;
import io.s4sigma.lab.internal.records.Value;
import java.util.random.RandomGenerator;

/** A value with its context, once in the lab's terms and once in those of the shipped cipher. */
public record CheckedValue(Value value, Context context) {
  /** There is only one, since a reader follows a session within its topic. */
  private static final String TOPIC = "orders";

  /**
   * Random bytes, with or without a schema prefix and each item of a context. In format 3, they may
   * also be a header's, or a person's.
   */
  public static CheckedValue random(Format format, int length, RandomGenerator random) {
    byte[] bytes = ByteStrings.random(length, random);
    boolean prefixed = length >= Value.PREFIX_BYTES && random.nextBoolean();
    if (prefixed) {
      bytes[0] = 0;
    }
    Binding binding = Binding.NONE;
    Context context = Context.NONE.offerTopic(TOPIC);
    if (random.nextBoolean()) {
      binding = binding.topic(TOPIC);
      context = context.bindTopic(TOPIC);
    }
    if (random.nextBoolean()) {
      byte[] key = random.nextInt(4) == 0 ? null : ByteStrings.random(keyLength(random), random);
      binding = binding.recordKey(key);
      context = context.bindRecordKey(key);
    }
    if (random.nextBoolean()) {
      String path = "größe." + random.nextInt(1000);
      binding = binding.field(path);
      context = context.bindField(path);
    }
    if (random.nextBoolean()) {
      byte[] extra = ByteStrings.random(1 + random.nextInt(40), random);
      binding = binding.extra(extra);
      context = context.bindExtra(extra);
    }
    if (format.sealsHeaders() && random.nextBoolean()) {
      String name = "straße-" + random.nextInt(1000);
      binding = binding.header(name);
      context = context.bindHeader(name);
    }
    byte[] personalKey =
        format.hasInnerLayer() && random.nextBoolean() ? ByteStrings.random(32, random) : null;
    return new CheckedValue(new Value(bytes, prefixed, binding, personalKey), context);
  }

  /** Now and then, the context alone spans the tuned code's chunks. */
  private static int keyLength(RandomGenerator random) {
    return random.nextInt(random.nextInt(8) == 0 ? 5000 : 40);
  }
}
