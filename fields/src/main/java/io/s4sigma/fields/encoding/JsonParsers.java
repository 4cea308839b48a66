package io.s4sigma.fields.encoding;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamReadConstraints;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Makes parsers that leave little behind. Jackson's factory keeps thousands of the names that its
 * parsers met, however long, and without that table it gives no offsets of bytes. So each factory
 * is dropped after a fixed amount of input.
 */
public final class JsonParsers {
  private static final int BYTES_PER_FACTORY = 1 << 20;

  private record Factory(JsonFactory json, AtomicLong room) {}

  private final StreamReadConstraints limits;
  private volatile Factory current;

  public JsonParsers(StreamReadConstraints limits) {
    this.limits = limits;
    current = newFactory(limits);
  }

  public JsonParser over(byte[] bytes, int from, int to) throws IOException {
    Factory factory = current;
    if (factory.room.addAndGet(from - to) < 0) {
      current = newFactory(limits);
    }
    return factory.json.createParser(bytes, from, to - from);
  }

  private static Factory newFactory(StreamReadConstraints limits) {
    JsonFactory json =
        JsonFactory.builder()
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .streamReadConstraints(limits)
            .build();
    return new Factory(json, new AtomicLong(BYTES_PER_FACTORY));
  }
}
