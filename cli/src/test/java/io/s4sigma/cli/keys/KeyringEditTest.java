package io.s4sigma.cli.keys;

import static io.s4sigma.cli.Run.piped;
import static io.s4sigma.cli.Run.s4;
import static java.nio.file.attribute.PosixFilePermissions.fromString;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.s4sigma.cli.Run;
import io.s4sigma.core.keyring.Secret;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeyringEditTest {
  private final Secret old = Secret.random();
  private final Secret next = Secret.random();

  @TempDir Path folder;

  private static String line(Secret key, String role) {
    return "key " + key.toKey() + " " + role + " " + key.reveal();
  }

  private Path rotate(byte[] keyring) throws IOException {
    Path file = Files.write(folder.resolve("keyring"), keyring);
    piped(next.reveal(), "keys", "add", file, "--import-key", "-").exits(0);
    s4("keys", "activate", file, next.toKey()).exits(0);
    s4("keys", "remove", file, old.toKey(), "--yes").exits(0);
    return file;
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,false",
    "UTF-8,true",
    "UTF-16LE,true",
    "UTF-16BE,false",
    "UTF-32LE,true",
    "UTF-32BE,true",
    "UTF-32BE,false",
    "ISO-8859-1,false"
  })
  void editsKeepCommentsLineEndingsAndEncoding(String name, boolean mark) throws IOException {
    Charset charset = Charset.forName(name);
    String head =
        (mark ? "\ufeff" : "")
            + "# René; end\r\ns4-keyring 1\r\n\r\n# key "
            + old.toKey()
            + " write x\r\n";
    String before = head + "  " + line(old, "WRITE") + " # café\r\n END # last\r\n";
    String after = head + "# café\r\n" + line(next, "write") + "\r\n END # last\r\n";
    assertThat(rotate(before.getBytes(charset))).hasBinaryContent(after.getBytes(charset));
  }

  @Test
  void aMarkOfUtf8AndACommentInLatin1AreBothKept() throws IOException {
    Charset latin = Charset.forName("ISO-8859-1");
    String text = "\u00ef\u00bb\u00bfs4-keyring 1\n# René\n%s\nend\n";
    assertThat(rotate(text.formatted(line(old, "write")).getBytes(latin)))
        .hasBinaryContent(text.formatted(line(next, "write")).getBytes(latin));
  }

  @Test
  void utf16WithHalfACharacterIsRefusedAndLeftAsItWas() throws IOException {
    byte[] saved =
        ("#?\ns4-keyring 1\n" + line(old, "write") + "\nend\n")
            .getBytes(Charset.forName("UTF-16BE"));
    saved[2] = (byte) 0xDC;
    Path file = Files.write(folder.resolve("keyring"), saved);
    assertThat(s4("keys", "add", file).exits(2).err()).contains("save it again as UTF-8");
    assertThat(file).hasBinaryContent(saved);
  }

  @Test
  void aKeyringOnOneLineStaysOnOneLine() throws IOException {
    String before = "s4-keyring 1;" + line(old, "write") + ";end\n";
    assertThat(rotate(before.getBytes(Charset.forName("UTF-8"))))
        .hasContent("s4-keyring 1;" + line(next, "write") + ";end\n");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aNewFileIsPrivateAndEditsKeepPermissionsAndSymlinks() throws IOException {
    Path file = folder.resolve("real");
    s4("keys", "new", file).exits(0);
    assertThat(Files.getPosixFilePermissions(file)).isEqualTo(fromString("rw-------"));
    Files.setPosixFilePermissions(file, fromString("r--r--r--"));
    Path link = Files.createSymbolicLink(folder.resolve("link"), file.getFileName());
    Run add = s4("keys", "add", link);
    assertThat(add.err()).contains("other users can read");
    assertThat(link).isSymbolicLink();
    assertThat(file).content().contains(add.id());
    assertThat(Files.getPosixFilePermissions(file)).isEqualTo(fromString("r--r--r--"));
    assertThat(folder).isDirectoryNotContaining("glob:**/.s4-*");
  }

  @Test
  void anEditKeepsALinuxAcl() throws Exception {
    Path file = folder.resolve("k");
    s4("keys", "new", file).exits(0);
    assumeTrue(Files.isExecutable(Path.of("/usr/bin/setfacl")), "needs the acl package");
    assumeTrue(
        new ProcessBuilder("setfacl", "-m", "u:4242:r", file.toString()).start().waitFor() == 0,
        "needs a file system with ACLs");

    s4("keys", "add", file).exits(0);

    assertThat(new ProcessBuilder("getfacl", "-n", file.toString()).start().inputReader().lines())
        .contains("user:4242:r--", "group::---");
  }

  @Test
  void processesThatEditAtOnceLoseNoKey() throws Exception {
    Path file = folder.resolve("shared");
    s4("keys", "new", file).exits(0);
    List<Process> others = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      others.add(
          new ProcessBuilder(
                  Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                  "-XX:TieredStopAtLevel=1",
                  "-cp",
                  System.getProperty("java.class.path"),
                  Adder.class.getName(),
                  file.toString())
              .inheritIO()
              .redirectInput(ProcessBuilder.Redirect.PIPE)
              .redirectOutput(ProcessBuilder.Redirect.DISCARD)
              .start());
    }
    for (Process other : others) {
      assertThat(other.waitFor()).isZero();
    }
    assertThat(s4("keys", "list", file, "--json").json().get("keys")).hasSize(1 + 2 * Adder.KEYS);
  }

  static final class Adder {
    static final int KEYS = 25;

    public static void main(String[] args) {
      for (int i = 0; i < KEYS; i++) {
        s4("keys", "add", args[0]).exits(0);
      }
    }

    private Adder() {}
  }
}
