package io.s4sigma.cli.shell;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Why a command stops: the cause, the likely fix, and the exit code. */
public final class Failure extends RuntimeException {
  /** The exit code for a finding, or a record or check that failed. */
  public static final int FINDING = 1;

  /** The exit code for bad usage or settings. */
  public static final int USAGE = 2;

  /** The exit code when a broker or a file kept the work from being done. */
  public static final int UNABLE = 3;

  private static final long serialVersionUID = 1L;

  private final int exitCode;
  private final String hint;

  /** The hint may be empty, if the cause already names the fix. */
  public Failure(int exitCode, String cause, String hint) {
    super(cause);
    this.exitCode = exitCode;
    this.hint = hint;
  }

  /** Bad usage or settings. */
  public static Failure usage(String cause, String hint) {
    return new Failure(USAGE, cause, hint);
  }

  /** The work could not be done. */
  public static Failure unable(String cause, String hint) {
    return new Failure(UNABLE, cause, hint);
  }

  /** Text is in an encoding that the tool does not read. */
  public static Failure notUtf8(String what) {
    return usage(what + " is not UTF-8 text; it may be UTF-16 or Latin-1", "save it as UTF-8");
  }

  /** A file could not be used; the verb is "read" or "write". */
  public static Failure file(String verb, Path file, IOException e) {
    String what = "cannot " + verb + " " + file + ": ";
    if (e instanceof NoSuchFileException) {
      return usage(what + "no such file or folder", "check the path");
    }
    if (Files.isDirectory(file)) {
      return usage(what + "it is a folder", "name a file");
    }
    if (e instanceof AccessDeniedException) {
      return unable(what + "permission denied", "check the rights on the file and its folder");
    }
    String reason = e instanceof FileSystemException f ? f.getReason() : e.getMessage();
    return unable(what + (reason == null ? e : reason), "check the path and the disk");
  }

  /** The code that the tool exits with. */
  public int exitCode() {
    return exitCode;
  }

  /** The likely fix, or an empty string. */
  public String hint() {
    return hint;
  }
}
