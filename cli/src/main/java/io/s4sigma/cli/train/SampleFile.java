package io.s4sigma.cli.train;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.text.Lines;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.CharConversionException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/**
 * Reads sample values: one on each of its {@link Lines}, or each after its length in four
 * big-endian bytes. Either kind may be gzipped. The content tells which it is.
 */
public final class SampleFile {
  private static final int MAX_VALUES = 1_000_000;
  private static final int GZIP_MAGIC = 0x1f8b;
  private static final Pattern END_TAG = Pattern.compile("\\s*</[\\w:.-]+>\\s*");
  private static final String FEWER = "give a part of it; some thousands of values are enough";
  private static final String FORMS =
      "give UTF-8 text (not UTF-16) with a value on each line, or put each binary"
          + " value after its length in four big-endian bytes";

  private final String name;
  private final List<byte[]> values = new ArrayList<>();

  private SampleFile(String name) {
    this.name = name;
  }

  /**
   * The file's values in order, without blank lines and empty values.
   *
   * @throws Failure if it cannot be read, or holds more than 64 MiB or a million values
   */
  public static List<byte[]> read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return read(in, file.toString());
    } catch (IOException e) {
      throw Failure.file("read", file, e);
    }
  }

  static List<byte[]> read(InputStream in, String name) throws IOException {
    SampleFile file = new SampleFile(name);
    ByteBuffer bytes = ByteBuffer.wrap(file.unpack(in));
    // A length below 16 MiB starts with a zero byte, and no text has one.
    if (bytes.limit() >= Integer.BYTES && bytes.get(0) == 0) {
      file.addAfterLengths(bytes);
    } else {
      file.addLines(bytes.array());
    }
    return file.values;
  }

  private byte[] unpack(InputStream source) throws IOException {
    InputStream in =
        new BufferedInputStream(source) {
          /** At 0, as from a slow pipe, gzip would stop after the first of several members. */
          @Override
          public int available() {
            return 1;
          }
        };
    in.mark(2);
    boolean zipped = (in.read() << 8 | in.read()) == GZIP_MAGIC;
    in.reset();
    try (InputStream unzipped = zipped ? new GZIPInputStream(in) : null) {
      byte[] bytes = (unzipped == null ? in : unzipped).readNBytes(DictionaryTrainer.MAX_BYTES + 1);
      if (bytes.length > DictionaryTrainer.MAX_BYTES) {
        throw Failure.usage(name + " holds more than 64 MiB", FEWER);
      }
      return bytes;
    } catch (EOFException | ZipException e) {
      throw Failure.usage(name + " is gzip that is damaged or cut short", "copy it again");
    }
  }

  private void addAfterLengths(ByteBuffer bytes) {
    while (bytes.hasRemaining()) {
      int at = bytes.position();
      int length = bytes.remaining() < Integer.BYTES ? -1 : bytes.getInt();
      if (length < 0 || length > bytes.remaining()) {
        throw Failure.usage(
            "%s starts with a length, but the value at byte %d is cut short".formatted(name, at),
            FORMS);
      }
      if (length > 0) {
        byte[] value = new byte[length];
        bytes.get(value);
        add(value);
      }
    }
  }

  private void addLines(byte[] bytes) throws IOException {
    for (int at = 0; at < bytes.length; at++) {
      if (bytes[at] == 0) {
        throw Failure.usage(
            "byte %d of %s is zero, so it is not UTF-8 text".formatted(at, name), FORMS);
      }
    }
    Lines lines = new Lines(new ByteArrayInputStream(bytes), DictionaryTrainer.MAX_BYTES, FEWER);
    for (byte[] line = lines.next(); line != null; line = lines.next()) {
      String text = new String(line, ISO_8859_1);
      if (END_TAG.matcher(text).matches()) {
        throw Failure.usage(
            name + " is XML that runs over several lines, and each line would count as a value",
            "put each value on one line, or after its length in four big-endian bytes");
      }
      if (!text.isBlank()) {
        add(line);
      }
    }
    requireWholeJson();
  }

  /** Nothing tells how such a value is laid out in the topic, which is what must be learned. */
  private void requireWholeJson() throws IOException {
    if (values.size() < 2) {
      return;
    }
    byte[] first = values.get(0);
    byte[] two = Arrays.copyOf(first, first.length + 1 + values.get(1).length);
    two[first.length] = '\n';
    System.arraycopy(values.get(1), 0, two, first.length + 1, values.get(1).length);
    try (JsonParser json = new JsonFactory().createParser(two)) {
      while (json.nextToken() != null && !json.getParsingContext().inRoot()) {
        if (json.currentTokenLocation().getByteOffset() > first.length) {
          throw Failure.usage(
              name + " is JSON that runs over several lines, and each line would count as a value",
              "put each value on one line, as it is in the topic: 'jq -c \".[]\"' does that for an array, and 'jq -c .' for other JSON");
        }
      }
    } catch (JsonProcessingException | CharConversionException notJson) {
      // Then its lines are its values.
    }
  }

  private void add(byte[] value) {
    if (values.size() == MAX_VALUES) {
      throw Failure.usage(name + " holds more than a million values", FEWER);
    }
    values.add(value);
  }
}
