package io.s4sigma.kafka.testkms;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;

/** A store of SoftHSM tokens. A process finds it by SOFTHSM2_CONF, and sees those made before. */
public final class SoftHsm {
  public static final String PIN = "pin-of-the-tësts";

  private final Path config;

  public SoftHsm(Path config) throws IOException {
    this.config = config;
    Path tokens = Files.createTempDirectory(Files.createDirectories(config.getParent()), "tokens");
    Files.writeString(config, "directories.tokendir = " + tokens + "\nlog.level = ERROR\n");
  }

  public static String library() {
    return Stream.of("/usr/lib", "/usr/lib64", "/usr/local/lib", "/opt/homebrew/lib")
        .map(folder -> Path.of(folder, "softhsm", "libsofthsm2.so"))
        .filter(Files::exists)
        .findFirst()
        .orElseThrow(() -> new IllegalStateException("Install SoftHSM 2, as .ci/run does."))
        .toString();
  }

  /** For a child process. */
  public Map<String, String> environment() {
    return Map.of("SOFTHSM2_CONF", config.toString(), "S4_PKCS11_LIBRARY", library());
  }

  /** Returns the new token's slot. */
  public String newToken(String label) throws Exception {
    String said = util("--init-token --free --so-pin officer --label " + label).strip();
    return said.substring(said.lastIndexOf(' ') + 1);
  }

  public void newKey(String slot, String label) throws Exception {
    importKey(slot, label, UUID.randomUUID().toString().replace("-", ""));
  }

  /** The key is ASCII: SoftHSM 2.6 reads it as a line of text, and would cut random bytes short. */
  public void importKey(String slot, String label, String key) throws Exception {
    Path file = Files.writeString(config.resolveSibling("key"), key);
    util("--aes --force --id 01 --slot " + slot, "--label", label, "--import", file.toString());
  }

  /** The shell spells the PIN, which Java would pass in the encoding of its locale. */
  private String util(String words, String... more) throws Exception {
    library();
    String script = "exec softhsm2-util \"$@\" --pin \"$(printf 'pin-of-the-t\\303\\253sts')\"";
    List<String> command = new ArrayList<>(List.of("sh", "-c", script, "sh"));
    command.addAll(List.of(words.split(" ")));
    command.addAll(List.of(more));
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().putAll(environment());
    Process process = builder.start();
    String said = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.waitFor() != 0) {
      throw new IllegalStateException(said);
    }
    return said;
  }
}
