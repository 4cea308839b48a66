package io.s4sigma.connect.internal.plugin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.connect.internal.settings.ConnectSettings;
import io.s4sigma.connect.internal.worker.ConnectorView;
import io.s4sigma.core.records.Failures;
import io.s4sigma.fields.encoding.ConnectData;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.Arrays;
import java.util.Base64;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.source.SourceRecord;
import org.jspecify.annotations.Nullable;

/**
 * The two forms of an encrypted whole value between a transform and a converter. StringConverter,
 * and many a sink, would store only the address of an array, so Base64 text is the one to fall back
 * on.
 */
public final class WholeValues {
  /** Enough Base64 for a schema prefix and the magic. */
  private static final int START_CHARS = 12;

  /** The magic, after it was decoded as UTF-8. */
  private static final String RUINED = "\uFFFDS4";

  private static final String USE_BYTES =
      " Set value.converter=org.apache.kafka.connect.converters.ByteArrayConverter.";

  private final String encoding;
  private final boolean whole;
  private final boolean converts;
  private final ConnectorView connector;

  WholeValues(ConnectSettings settings, ConnectorView connector) {
    this.encoding = settings.encoding();
    this.whole = !settings.named().hasPaths();
    this.converts = settings.converter() != null;
    this.connector = connector;
  }

  /** What S4Encrypt hands on, given what the {@link Encryptor} made of a record. */
  public SchemaAndValue encode(ConnectRecord<?> record, SchemaAndValue sealed) {
    return whole && sealed.value() instanceof byte[] bytes && isText(record)
        ? new SchemaAndValue(
            Schema.OPTIONAL_STRING_SCHEMA, Base64.getEncoder().encodeToString(bytes))
        : sealed;
  }

  /**
   * Whether S4Encrypt must make bytes of a value on a plain topic, as what comes next takes nothing
   * else. Otherwise the record stays as it is.
   */
  public boolean needsBytes(ConnectRecord<?> record) {
    Object value = record.value();
    // ByteArrayConverter refuses even a tombstone for its schema.
    return whole && (converts || value == null || !ConnectData.isBytes(value)) && !isText(record);
  }

  /** The reverse: whether S4Decrypt must give a value on a plain topic to {@code s4.converter}. */
  public boolean needsConverting(ConnectRecord<?> record) {
    Object value = record.value();
    if (!converts || value == null || !ConnectData.isBytes(value) || looksSealed(value)) {
      return false;
    } else if (!encoding.equals("auto")) {
      return encoding.equals("bytes");
    } else if (record instanceof SourceRecord) {
      return true; // A source's converter comes after us.
    } else if (connector.valueConverter() == null) {
      throw misconfigured(
          ConnectRecords.storedTopic(record),
          "These bytes may be the stored ones, or what the worker's own converter made of them."
              + " Name value.converter in the connector, or set s4.encoding as on the source.");
    }
    return "ByteArrayConverter".equals(connector.valueConverter());
  }

  private boolean isText(ConnectRecord<?> record) {
    if (!encoding.equals("auto")) {
      return encoding.equals("base64");
    } else if (!(record instanceof SourceRecord)) {
      return true; // A sink's converter comes before us.
    } else if (connector.valueConverter() == null && connector.tolerant()) {
      throw misconfigured(
          ConnectRecords.topic(record.topic()),
          "The worker's own converter may refuse text, and errors.tolerance=all would then drop"
              + " every record. Name value.converter in the connector, or set s4.encoding.");
    }
    return !"ByteArrayConverter".equals(connector.valueConverter());
  }

  /** What S4Decrypt hands on. Plaintext has no form as text, so this can only refuse. */
  public SchemaAndValue checkOpened(ConnectRecord<?> record, SchemaAndValue opened) {
    String converter = connector.valueConverter();
    if (record instanceof SourceRecord
        && opened.value() instanceof byte[]
        && !encoding.equals("bytes")
        && (converter == null || converter.equals("StringConverter"))) {
      throw misconfigured(
          ConnectRecords.topic(record.topic()),
          "The decrypted value is bytes, of which StringConverter would store only the address."
              + " For text, name StringConverter in s4.converter. For bytes, name a value.converter"
              + " that takes them in the connector, or set s4.encoding=bytes.");
    }
    return opened;
  }

  /** The record in a value of either form. Any other bytes come back as they are. */
  static byte[] decode(String topic, Object value, boolean acceptsPlaintext) {
    if (ConnectData.isBytes(value)) {
      byte[] bytes = ConnectData.bytes(value);
      return isBase64Record(bytes) ? fromBase64(topic, bytes) : bytes;
    }
    if (!(value instanceof String text)) {
      throw misconfigured(
          topic,
          "The value is a "
              + value.getClass().getTypeName()
              + ", not bytes or a string. For fields, name them in s4.fields. For whole values, use"
              + " the value.converter that they were written with.");
    }
    byte[] bytes = text.getBytes(UTF_8);
    if (isBase64Record(bytes)) {
      return fromBase64(topic, bytes);
    } else if (isRuined(text)) {
      throw misconfigured(topic, "The value is encrypted bytes, read as text." + USE_BYTES);
    } else if (acceptsPlaintext) {
      throw misconfigured(
          topic,
          "A string is never taken for plaintext, as it may be a ruined record." + USE_BYTES);
    }
    return bytes;
  }

  /** Whether a value starts as a record does in either form, or is what text has left of one. */
  static boolean looksSealed(@Nullable Object value) {
    if (value != null && ConnectData.isBytes(value)) {
      byte[] bytes = ConnectData.bytes(value);
      return hasMagic(bytes) || isBase64Record(bytes);
    }
    return value instanceof String text && (isBase64Record(text.getBytes(UTF_8)) || isRuined(text));
  }

  private static boolean isRuined(String text) {
    return text.contains(RUINED) || hasMagic(text.getBytes(ISO_8859_1));
  }

  private static boolean isBase64Record(byte[] text) {
    if (text.length < START_CHARS || hasMagic(text)) {
      return false;
    }
    try {
      return hasMagic(Base64.getDecoder().decode(Arrays.copyOf(text, START_CHARS)));
    } catch (IllegalArgumentException notBase64) {
      return false;
    }
  }

  private static boolean hasMagic(byte[] bytes) {
    return Header.hasMagic(bytes, 0, bytes.length);
  }

  private static byte[] fromBase64(String topic, byte[] text) {
    try {
      return Base64.getDecoder().decode(text);
    } catch (IllegalArgumentException e) {
      throw Failures.of(
          Reason.MALFORMED,
          topic,
          "The value starts as an encrypted one does, but is not Base64. Check what copied it.");
    }
  }

  private static S4SerializationException misconfigured(String topic, String why) {
    return Failures.of(Reason.MISCONFIGURED, topic, why);
  }
}
