package io.s4sigma.core.misuse;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Finds a call's line in a class file (JVM specification, chapter 4). A stack frame tells two calls
 * in one method apart only by their lines, and those differ in each release of Kafka.
 */
final class ClassFile {
  static final int UNKNOWN = 0;

  private static final int INTERFACE_METHOD = 11;
  private static final byte INVOKE_INTERFACE = (byte) 0xB9;

  private final ByteBuffer in;

  /** Where the tag of each constant is. */
  private final int[] constants;

  private ClassFile(byte[] bytes) {
    in = ByteBuffer.wrap(bytes).position(8);
    constants = new int[in.getChar()];
    int next = 1;
    while (next < constants.length) {
      constants[next] = in.position();
      int tag = in.get();
      skip(
          switch (tag) {
            case 1 -> in.getChar();
            case 7, 8, 16, 19, 20 -> 2;
            case 15 -> 3;
            case 3, 4, 9, 10, 11, 12, 17, 18 -> 4;
            case 5, 6 -> 8;
            default -> throw new IllegalArgumentException("A constant of a later Java: " + tag);
          });
      next += tag == 5 || tag == 6 ? 2 : 1; // Longs and doubles count twice.
    }
  }

  /**
   * The line at which the methods of one name first call an interface's method. It is {@link
   * #UNKNOWN} if the file cannot be read, has no lines, or has another such call on that line.
   */
  static int firstLineCalling(Class<?> type, String method, String called) {
    String path = "/" + type.getName().replace('.', '/') + ".class";
    try (InputStream file = type.getResourceAsStream(path)) {
      List<Integer> lines =
          file == null ? List.of() : new ClassFile(file.readAllBytes()).lines(method, called);
      return lines.isEmpty() || lines.lastIndexOf(lines.get(0)) > 0 ? UNKNOWN : lines.get(0);
    } catch (IOException | RuntimeException e) {
      return UNKNOWN;
    }
  }

  private List<Integer> lines(String method, String called) {
    skip(6); // The flags, the class and its superclass.
    skip(2 * in.getChar()); // Its interfaces.
    for (int fields = in.getChar(); fields > 0; fields--) {
      skip(6);
      attributes("", () -> {});
    }
    List<Integer> lines = new ArrayList<>();
    for (int methods = in.getChar(); methods > 0; methods--) {
      skip(2);
      boolean wanted = text(in.getChar()).equals(method);
      skip(2);
      attributes(wanted ? "Code" : "", () -> lines.addAll(linesInCode(called)));
    }
    return lines;
  }

  private List<Integer> linesInCode(String called) {
    skip(4); // The sizes of the stack and the locals.
    int length = in.getInt();
    int start = in.position();
    skip(length);
    skip(8 * in.getChar()); // The exception table.
    NavigableMap<Integer, Integer> lineFrom = new TreeMap<>();
    lineFrom.put(0, UNKNOWN);
    attributes(
        "LineNumberTable",
        () -> {
          for (int rows = in.getChar(); rows > 0; rows--) {
            lineFrom.put((int) in.getChar(), (int) in.getChar());
          }
        });
    List<Integer> lines = new ArrayList<>();
    for (int at = 0; at + 5 <= length; at++) {
      if (isCall(start + at, called)) {
        lines.add(lineFrom.floorEntry(at).getValue());
      }
    }
    return lines;
  }

  /** Four of the instruction's five bytes are fixed, so there is no need to decode the others. */
  private boolean isCall(int at, String called) {
    int index = in.getChar(at + 1);
    if (in.get(at) != INVOKE_INTERFACE || in.get(at + 4) != 0 || index >= constants.length) {
      return false;
    }
    int reference = constants[index];
    return in.get(reference) == INTERFACE_METHOD
        && text(in.getChar(constants[in.getChar(reference + 3)] + 1)).equals(called);
  }

  /** Passes a table of attributes, and reads those of one name. */
  private void attributes(String name, Runnable read) {
    for (int count = in.getChar(); count > 0; count--) {
      boolean wanted = text(in.getChar()).equals(name);
      int end = in.getInt() + in.position();
      if (wanted) {
        read.run();
      }
      in.position(end);
    }
  }

  private String text(int index) {
    byte[] bytes = new byte[in.getChar(constants[index] + 1)];
    in.get(constants[index] + 3, bytes);
    return new String(bytes, UTF_8);
  }

  private void skip(int bytes) {
    in.position(in.position() + bytes);
  }
}
