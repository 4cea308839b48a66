package io.s4sigma.core.wrapping;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.settings.HeaderTrust;
import io.s4sigma.core.settings.HeaderTrust.Kind;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * A record's headers as a wrapped deserializer or converter sees them: without those that {@link
 * HeaderTrust} distrusts. What it adds, or removes of the others, goes to the record's own.
 *
 * <p>A hidden header may be the writer's, and the value would then be misread without it. So this
 * notes which of them were looked for, and the record fails unless that did no harm.
 */
public final class GuardedHeaders implements Headers {
  private final Headers stored;
  private final HeaderTrust trust;
  private final Set<Kind> missed = EnumSet.noneOf(Kind.class);

  private GuardedHeaders(Headers stored, HeaderTrust trust) {
    this.stored = stored;
    this.trust = trust;
  }

  /**
   * Has a wrapped serde read a value.
   *
   * @param where tells a user where that serde's settings go
   * @param work gets the stored headers themselves if there is nothing to hide
   * @throws S4SerializationException not yet counted, and also in place of one from {@code work}
   */
  public static <T extends @Nullable Object> T read(
      String topic,
      Headers stored,
      byte[] value,
      HeaderTrust trust,
      String where,
      Function<Headers, T> work) {
    if (!hasDistrusted(stored, trust)) {
      return work.apply(stored);
    }
    GuardedHeaders guarded = new GuardedHeaders(stored, trust);
    T result;
    try {
      result = work.apply(guarded);
    } catch (S4SerializationException e) {
      guarded.requireNoneNeeded(topic, value, where);
      throw guarded.missed.isEmpty() ? e : advised(e, Kind.CONFLUENT.advice(where));
    }
    if (guarded.namesClassOf(result)) {
      guarded.missed.remove(Kind.SPRING);
    }
    guarded.requireNoneNeeded(topic, value, where);
    return result;
  }

  /** Then the value was read as its writer meant it, and the header decided nothing. */
  private boolean namesClassOf(@Nullable Object result) {
    Header type = stored.lastHeader(Kind.SPRING.header());
    return type != null
        && result != null
        && Arrays.equals(type.value(), result.getClass().getName().getBytes(UTF_8));
  }

  private static boolean hasDistrusted(Headers stored, HeaderTrust trust) {
    for (Header header : stored.toArray()) {
      if (trust.distrusted(header.key()) != null) {
        return true;
      }
    }
    return false;
  }

  /** Only Confluent's writers frame a value by default, so only there does framing settle it. */
  private void requireNoneNeeded(String topic, byte[] value, String where) {
    boolean framed = value.length >= Layout.PREFIX_BYTES && value[0] == 0;
    for (Kind kind : missed) {
      if (kind != Kind.CONFLUENT || !framed) {
        throw Failures.of(Reason.MISCONFIGURED, topic, kind.advice(where));
      }
    }
  }

  /** A value without framing can start with a zero byte too. */
  private static S4SerializationException advised(S4SerializationException failure, String advice) {
    return new S4SerializationException(
        failure.reason(), failure.detail() + " " + advice, failure.getCause());
  }

  private boolean hides(String name) {
    Kind kind = trust.distrusted(name);
    if (kind != null && !trust.isDecided(kind) && stored.lastHeader(name) != null) {
      missed.add(kind);
    }
    return kind != null;
  }

  @Override
  public @Nullable Header lastHeader(String key) {
    return hides(key) ? null : stored.lastHeader(key);
  }

  @Override
  public Iterable<Header> headers(String key) {
    return hides(key) ? List.of() : stored.headers(key);
  }

  @Override
  public Header[] toArray() {
    return Arrays.stream(stored.toArray())
        .filter(header -> trust.distrusted(header.key()) == null)
        .toArray(Header[]::new);
  }

  @Override
  public Iterator<Header> iterator() {
    return Arrays.asList(toArray()).iterator();
  }

  @Override
  public Headers add(Header header) {
    stored.add(header);
    return this;
  }

  @Override
  public Headers add(String key, byte @Nullable [] value) {
    stored.add(key, value);
    return this;
  }

  @Override
  public Headers remove(String key) {
    if (trust.distrusted(key) == null) {
      stored.remove(key);
    }
    return this;
  }
}
