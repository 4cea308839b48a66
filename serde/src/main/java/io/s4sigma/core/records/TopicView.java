package io.s4sigma.core.records;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.Outcome;
import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.keyring.KeyEntry;
import java.util.List;
import java.util.function.Function;

/** One topic as a reader sees it: its {@link TopicNames}, and which last worked. Thread-safe. */
final class TopicView {
  private final List<String> names;
  private final List<Context> contexts;
  private volatile int worked;
  private volatile boolean setAside;

  /** {@code required} is whether records that are not bound to a topic are refused. */
  TopicView(List<String> names, boolean required) {
    this.names = names;
    // A mirror and its source hold the same sessions, which may be read at different places.
    contexts = names.stream().map(name -> context(name, required).readIn(names.get(0))).toList();
  }

  private static Context context(String name, boolean required) {
    if (!name.isEmpty()) {
      return required ? Context.NONE.bindTopic(name) : Context.NONE.offerTopic(name);
    }
    if (required) {
      throw new S4Exception(
          Outcome.NOT_AUTHENTIC, "s4.bind has topic, but the reader was given none.");
    }
    return Context.NONE;
  }

  boolean allows(KeyEntry key) {
    for (String name : names) {
      if (key.covers(name)) {
        return true;
      }
    }
    return false;
  }

  /** Runs {@code check} under each name in turn, until the record is authentic under one. */
  <T> T underAnyName(Header header, Function<Context, T> check) {
    int first = worked;
    for (int tried = 1; ; tried++) {
      int at = (first + tried - 1) % contexts.size();
      try {
        T result = check.apply(contexts.get(at));
        remember(at, first);
        return result;
      } catch (S4Exception e) {
        if (e.isFromStore()) {
          remember(at, first); // The store is asked only once the outer tag is right.
        }
        if (!e.isWrongTag() || !header.has(Layout.TOPIC) || tried == contexts.size()) {
          throw e;
        }
      }
    }
  }

  private void remember(int at, int before) {
    if (at != before) {
      setAside = TopicNames.hasSuffix(names.get(0)) && !TopicNames.hasSuffix(names.get(at));
      worked = at;
    }
  }

  /** Whether the last record was one of another topic, set aside for a retry or as dead. */
  boolean holdsRecordsSetAside() {
    return setAside;
  }
}
