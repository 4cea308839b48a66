package io.s4sigma.cli.shell;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Where one of the process's streams leads. */
public enum StreamKind {
  /** Most likely a terminal. */
  DEVICE,
  FILE,
  /** Or a socket. */
  PIPE,
  /** Such as a stream of the calling program's. */
  OTHER,
  UNKNOWN;

  private static final int TYPE_MASK = 0xf000;

  /** System.console() cannot tell: it is null whenever standard input is redirected. */
  static StreamKind of(int descriptor) {
    try {
      int mode = (Integer) Files.getAttribute(Path.of("/dev/fd/" + descriptor), "unix:mode");
      return switch (mode & TYPE_MASK) {
        case 0x1000, 0xc000 -> PIPE;
        case 0x2000 -> DEVICE;
        case 0x8000 -> FILE;
        default -> OTHER;
      };
    } catch (IOException | UnsupportedOperationException | IllegalArgumentException e) {
      return UNKNOWN;
    }
  }

  /** Whether what has been written can still be lost with a program that was to read it. */
  public boolean needsReader() {
    return this != DEVICE && this != FILE;
  }
}
