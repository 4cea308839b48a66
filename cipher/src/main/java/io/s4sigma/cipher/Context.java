package io.s4sigma.cipher;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.cipher.format.Bytes;
import io.s4sigma.cipher.format.Layout;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * What a record is bound to. The context is authenticated but not stored, so a reader must give it
 * again. Immutable: each method returns a new context.
 *
 * <p>A writer uses the {@code bind} methods. A reader that uses them refuses records that are not
 * so bound. A record says whether it is bound to a topic or record key, so a reader can instead
 * {@code offer} these two, and accept records of either kind.
 */
public final class Context {
  private static final byte[] ABSENT = {};

  /** Binds to nothing. */
  public static final Context NONE = new Context("", 0, ABSENT, ABSENT, ABSENT, ABSENT, ABSENT);

  final String topic;

  /** The flags that a writer sets and a reader requires. */
  final int bound;

  private final byte[] topicItem;
  private final byte[] keyItem;
  private final byte[] fieldItem;
  private final byte[] extraItem;
  private final byte[] headerItem;

  private Context(
      String topic,
      int bound,
      byte[] topicItem,
      byte[] keyItem,
      byte[] fieldItem,
      byte[] extraItem,
      byte[] headerItem) {
    this.topic = topic;
    this.bound = bound;
    this.topicItem = topicItem;
    this.keyItem = keyItem;
    this.fieldItem = fieldItem;
    this.extraItem = extraItem;
    this.headerItem = headerItem;
  }

  /** Binds to a topic, whose name must not be empty. */
  public Context bindTopic(String name) {
    return withTopic(name, Layout.TOPIC);
  }

  /** Tells a reader the topic, for records that are bound to one. A writer ignores it. */
  public Context offerTopic(String name) {
    return withTopic(name, 0);
  }

  /** Binds to a record key. A null key differs from an empty one. */
  public Context bindRecordKey(byte @Nullable [] key) {
    return withRecordKey(key, Layout.KEY);
  }

  /** Tells a reader the record key, for records that are bound to one. A writer ignores it. */
  public Context offerRecordKey(byte @Nullable [] key) {
    return withRecordKey(key, 0);
  }

  /** Binds to the path of a single encrypted field, which must not be empty. */
  public Context bindField(String path) {
    byte[] item = item(4, "field path", utf8("field path", path));
    return new Context(topic, bound, topicItem, keyItem, item, extraItem, headerItem);
  }

  /** Binds to bytes of the caller's choice, such as a tenant's id. They must not be empty. */
  public Context bindExtra(byte[] extra) {
    return new Context(
        topic, bound, topicItem, keyItem, fieldItem, item(5, "extra", extra), headerItem);
  }

  /**
   * Binds to the name of the header whose value this is, which must not be empty. Only a format-3
   * key seals one.
   */
  public Context bindHeader(String name) {
    byte[] item = item(6, "header's name", utf8("header's name", name));
    return new Context(topic, bound, topicItem, keyItem, fieldItem, extraItem, item);
  }

  /**
   * Not an API: for the serde, which reads a copy under the name of its source. A reader follows
   * the sessions of each {@code place} apart. Call it last.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has had the tag since JDK 9.
  public Context readIn(String place) {
    return new Context(place, bound, topicItem, keyItem, fieldItem, extraItem, headerItem);
  }

  private Context withTopic(String name, int flag) {
    byte[] item = item(2, "topic", utf8("topic", name));
    return new Context(name, bound | flag, item, keyItem, fieldItem, extraItem, headerItem);
  }

  private Context withRecordKey(byte @Nullable [] key, int flag) {
    byte[] marked = new byte[key == null ? 1 : 1 + key.length];
    if (key != null) {
      marked[0] = 1;
      System.arraycopy(key, 0, marked, 1, key.length);
    }
    byte[] item = item(3, "record key", marked);
    return new Context(topic, bound | flag, topicItem, item, fieldItem, extraItem, headerItem);
  }

  /** Half a surrogate pair would be encoded as "?", and two names would bind alike. */
  private static byte[] utf8(String what, String text) {
    byte[] bytes = text.getBytes(UTF_8);
    if (!new String(bytes, UTF_8).equals(text)) {
      throw new IllegalArgumentException("The " + what + " is not valid Unicode.");
    }
    return bytes;
  }

  private static byte[] item(int type, String what, byte[] bytes) {
    if (bytes.length == 0) {
      throw new IllegalArgumentException("The " + what + " is empty. Give one, or leave it out.");
    }
    byte[] item = new byte[5 + bytes.length];
    item[0] = (byte) type;
    Bytes.putInt(item, 1, bytes.length);
    System.arraycopy(bytes, 0, item, 5, bytes.length);
    return item;
  }

  boolean bindsField() {
    return fieldItem.length > 0;
  }

  boolean bindsHeader() {
    return headerItem.length > 0;
  }

  /** The flags whose items this context can give. */
  int available() {
    return (topicItem.length > 0 ? Layout.TOPIC : 0) | (keyItem.length > 0 ? Layout.KEY : 0);
  }

  /** The items that apply to a record with these flags, in the format's order. */
  byte[] items(int flags) {
    byte[] items = (flags & Layout.TOPIC) != 0 ? topicItem : ABSENT;
    items = concat(items, (flags & Layout.KEY) != 0 ? keyItem : ABSENT);
    return concat(concat(concat(items, fieldItem), extraItem), headerItem);
  }

  private static byte[] concat(byte[] first, byte[] second) {
    if (second.length == 0) {
      return first;
    }
    if (first.length == 0) {
      return second;
    }
    return ByteBuffer.allocate(first.length + second.length).put(first).put(second).array();
  }
}
