package io.s4sigma.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;

/** A command's three streams. Results go to standard output, and all else to standard error. */
public final class Stdio {
  private final InputStream in;
  private final OutputStream out;
  private final PrintStream err;
  private final StreamKind outKind;
  private final boolean errIsTerminal;
  private final Charset argumentCharset;

  public Stdio(
      InputStream in,
      OutputStream out,
      OutputStream err,
      StreamKind outKind,
      boolean errIsTerminal,
      Charset argumentCharset) {
    this.in = in;
    this.out = new BufferedOutputStream(out, 1 << 16);
    this.err = new PrintStream(err, true, UTF_8);
    this.outKind = outKind;
    this.errIsTerminal = errIsTerminal;
    this.argumentCharset = argumentCharset;
  }

  /** System.out would swallow a full disk or a closed pipe, so this writes to the descriptor. */
  public static Stdio system() {
    return new Stdio(
        System.in,
        new FileOutputStream(FileDescriptor.out),
        System.err,
        StreamKind.of(1),
        StreamKind.of(2) == StreamKind.DEVICE,
        Arguments.charset());
  }

  public InputStream in() {
    return in;
  }

  public OutputStream out() {
    return out;
  }

  public PrintStream err() {
    return err;
  }

  public boolean outMayBeTerminal() {
    return outKind == StreamKind.DEVICE || outKind == StreamKind.UNKNOWN;
  }

  public StreamKind outKind() {
    return outKind;
  }

  /** Encodes an argument that stands for data, such as a separator, as it was typed. */
  public Charset argumentCharset() {
    return argumentCharset;
  }

  public PrintWriter errWriter() {
    return errIsTerminal ? new TerminalWriter(err) : new PrintWriter(err, true, UTF_8);
  }

  /** All of a file, or for "-" of standard input. */
  public byte[] read(Path file, int maxBytes) {
    boolean piped = file.toString().equals("-");
    try (InputStream opened = piped ? null : Files.newInputStream(file)) {
      // A pipe has no size to check first.
      if ((piped ? in.available() : Files.size(file)) <= maxBytes) {
        byte[] bytes = (opened == null ? in : opened).readNBytes(maxBytes + 1);
        if (bytes.length <= maxBytes) {
          return bytes;
        }
      }
      throw Failure.usage(
          (piped ? "standard input" : file) + " has more than " + maxBytes + " bytes",
          "check that it is the right file");
    } catch (IOException e) {
      throw Failure.file("read", file, e);
    }
  }

  /** Writes a line of the result. */
  public void println(String line) throws IOException {
    out.write(line.getBytes(UTF_8));
    out.write('\n');
  }

  /** Flushes the result. A reader that has left, as "head" does, wants no more and no error. */
  public void flush() throws IOException {
    try {
      out.flush();
    } catch (IOException e) {
      if (!isClosedPipe(e)) {
        throw e;
      }
    }
  }

  public static boolean isClosedPipe(IOException e) {
    return String.valueOf(e.getMessage()).contains("pipe");
  }

  /** Tells the user something that is not part of the result. */
  public void say(String message) {
    err.println("s4: " + Errors.safe(message));
  }
}
