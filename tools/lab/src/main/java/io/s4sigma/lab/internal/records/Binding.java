package io.s4sigma.lab.internal.records;

import static io.s4sigma.lab.internal.records.ByteStrings.bigEndian;
import static io.s4sigma.lab.internal.records.ByteStrings.concat;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A record's context, apart from its schema prefix. Immutable. */
public final class Binding {
  public static final Binding NONE = new Binding(new TreeMap<>());

  private static final int TOPIC_ITEM = 2;
  private static final int KEY_ITEM = 3;

  /** The content of each item, by type. */
  private final SortedMap<Integer, byte[]> contents;

  private Binding(SortedMap<Integer, byte[]> contents) {
    this.contents = contents;
  }

  public Binding topic(String name) {
    return with(TOPIC_ITEM, name.getBytes(UTF_8));
  }

  public Binding recordKey(byte @Nullable [] key) {
    return with(KEY_ITEM, key == null ? new byte[] {0} : concat(new byte[] {1}, key));
  }

  public Binding field(String path) {
    return with(4, path.getBytes(UTF_8));
  }

  public Binding extra(byte[] bytes) {
    return with(5, bytes);
  }

  public Binding header(String name) {
    return with(6, name.getBytes(UTF_8));
  }

  private Binding with(int type, byte[] content) {
    SortedMap<Integer, byte[]> more = new TreeMap<>(contents);
    more.put(type, content);
    return new Binding(more);
  }

  /** The flags TOPIC and KEY, as they apply. */
  public int flags() {
    return (contents.containsKey(TOPIC_ITEM) ? Flags.TOPIC : 0)
        | (contents.containsKey(KEY_ITEM) ? Flags.KEY : 0);
  }

  /** All items, in order. */
  public byte[] items() {
    return concat(
        contents.entrySet().stream()
            .map(entry -> item(entry.getKey(), entry.getValue()))
            .toArray(byte[][]::new));
  }

  static byte[] item(int type, byte[] content) {
    return concat(new byte[] {(byte) type}, bigEndian(content.length), content);
  }
}
