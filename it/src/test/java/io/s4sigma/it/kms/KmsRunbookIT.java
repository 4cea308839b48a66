package io.s4sigma.it.kms;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cli.Main;
import io.s4sigma.it.support.DocPage;
import io.s4sigma.kafka.testkms.SoftHsm;
import io.s4sigma.kms.aws.MotoServer;
import io.s4sigma.kms.vault.VaultServer;
import io.s4sigma.kms.vault.VaultStandIn;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the commands of docs/kms.md and docs/kms-services.md in a shell, on all three services. */
@Tag("slow")
class KmsRunbookIT {
  private static final DocPage SERVICES = new DocPage("kms-services.md");

  @TempDir Path folder;
  @AutoClose VaultServer vault;

  private final Map<String, String> environment = new HashMap<>();

  @BeforeEach
  void setVaultUpAsTheDocsSay() throws Exception {
    vault = VaultServer.start();
    environment.put("HOME", "" + folder);
    environment.put("VAULT_ADDR", vault.address());
    environment.put("main", vault.uriOf("kafka"));
    asRoot("vault secrets disable transit\n" + SERVICES.blocks("sh").get(0));
    environment.put("VAULT_TOKEN", vault.createToken(String.join("", SERVICES.blocks("hcl"))));
  }

  private void asRoot(String script) throws Exception {
    String before = environment.put("VAULT_TOKEN", vault.rootToken());
    sh(0, script);
    environment.compute("VAULT_TOKEN", (name, root) -> before);
  }

  private String sh(int exitCode, String script) throws Exception {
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
    assertThat(said).doesNotContain(environment.get("VAULT_TOKEN"), SoftHsm.PIN, "S4K2-");
    return said;
  }

  @Test
  void theProceduresWorkInTheirOrder() throws Exception {
    SoftHsm hsm = new SoftHsm(folder.resolve("hsm/softhsm2.conf"));
    hsm.newKey(hsm.newToken("token"), "kafka");
    try (MotoServer aws = MotoServer.start()) {
      environment.putAll(aws.environment());
      environment.putAll(hsm.environment());
      environment.put("backup", aws.createKey("eu-west-1"));
      environment.put("billing", aws.createKey("us-west-2"));
      environment.put("new", "pkcs11:object=kafka");
      Files.writeString(folder.resolve("pin"), SoftHsm.PIN);
      List<String> steps =
          new DocPage("kms.md").blocks("sh").stream().filter(b -> !b.startsWith("mvn")).toList();
      String said =
          sh(0, "export LC_ALL=C.UTF-8 S4_PKCS11_PIN=$(cat pin)\n" + String.join("", steps));

      assertThat(said).contains("dropped " + environment.get("main"), "unlocked offline.keyring");
      String plain = Files.readString(folder.resolve("offline.keyring"));
      String id = plain.replaceAll("(?s).*\nkey (\\w+) .*", "$1");
      assertThat(sh(0, "s4 keys list billing.keyring --kms $billing")).contains(id + "  read");
      assertThat(folder.resolve("s4.keyring")).content().contains(id).doesNotContain("hcvault");
    }
  }

  @Test
  void aRetiredVersionEndsOldCopiesAndAClientsPolicyOnlyOpens() throws Exception {
    List<String> rotation =
        SERVICES.blocks("sh").stream()
            .filter(b -> b.contains("rotate"))
            .flatMap(String::lines)
            .toList();
    environment.put("S4_KMS_KEYS", environment.get("main"));
    sh(0, "s4 keys new s4.keyring && cp s4.keyring old.keyring");
    asRoot(rotation.get(0));
    sh(0, "s4 keys lock s4.keyring");
    asRoot(rotation.get(1));
    environment.put("VAULT_TOKEN", vault.createToken(SERVICES.blocks("hcl").get(0)));

    sh(0, "s4 keys list s4.keyring --kms $main");
    assertThat(sh(3, "s4 keys list old.keyring --kms $main")).contains("retired");
    assertThat(sh(3, "s4 keys add s4.keyring")).contains("denied");
  }

  @Test
  void theTokenOfTheEnvironmentGoesToNoOtherServer() throws Exception {
    try (VaultStandIn other = VaultStandIn.start()) {
      String uri = other.createKey("kafka");
      int before = other.requests("").size();

      assertThat(sh(2, "s4 keys new s4.keyring --kms " + uri)).contains("VAULT_ADDR");
      assertThat(other.requests("")).hasSize(before);
    }
  }
}
