package io.s4sigma.it.kms;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cli.Main;
import io.s4sigma.it.support.DocPage;
import io.s4sigma.kafka.testkms.SoftHsm;
import io.s4sigma.kms.vault.VaultServer;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** An operator's shell with {@code s4}, logged in to a Vault that is set up as the docs say. */
final class VaultShell {
  final Map<String, String> environment = new HashMap<>();

  /** A file with a token that may only decrypt. */
  final Path clientToken;

  private final VaultServer vault;
  private final Path folder;

  VaultShell(VaultServer vault, Path folder) throws Exception {
    this.vault = vault;
    this.folder = folder;
    clientToken = folder.resolve("vault-token");
    environment.put("HOME", "" + folder);
    environment.put("VAULT_ADDR", vault.address());

    DocPage page = new DocPage("guides/kms-services.md");
    Files.writeString(folder.resolve("decrypt.hcl"), page.block("hcl", "decrypt"));
    Files.writeString(folder.resolve("encrypt.hcl"), page.block("hcl", "encrypt"));
    asRoot(
        "vault secrets disable transit\n"
            + page.block("sh", "secrets enable")
            + page.block("sh", "s4-billing")
            + page.block("sh", "s4-editor")
            + "printf %s \"$VAULT_TOKEN\" >editor-token");
    environment.put("VAULT_TOKEN", Files.readString(folder.resolve("editor-token")));
  }

  void asRoot(String script) throws Exception {
    String before = environment.put("VAULT_TOKEN", vault.rootToken());
    run(0, script);
    environment.compute("VAULT_TOKEN", (name, root) -> before);
  }

  /** Returns all that the script printed, which must hold no secret. */
  String run(int exitCode, String script) throws Exception {
    String classPath =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(jar -> !jar.contains("logback"))
            .collect(joining(File.pathSeparator));
    String s4 =
        "s4() { '%s/bin/java' -XX:TieredStopAtLevel=1 -cp '%s' %s \"$@\"; }\n"
            .formatted(System.getProperty("java.home"), classPath, Main.class.getName());
    Path file = Files.writeString(folder.resolve("script"), s4 + script);
    Path out = folder.resolve("out");
    ProcessBuilder shell =
        new ProcessBuilder("bash", "-eu", "" + file)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(out.toFile());
    shell.environment().keySet().removeIf(name -> name.matches("(AWS|VAULT|S4)_.*"));
    shell.environment().putAll(environment);
    Process process = shell.start();
    try {
      assertThat(process.waitFor(3, TimeUnit.MINUTES)).isTrue();
    } finally {
      process.destroyForcibly();
    }
    String said = Files.readString(out);
    assertThat(process.exitValue()).as(said).isEqualTo(exitCode);
    assertThat(said).doesNotContain(environment.get("VAULT_TOKEN"), SoftHsm.PIN, "S4K2-", "S4K3-");
    return said;
  }
}
