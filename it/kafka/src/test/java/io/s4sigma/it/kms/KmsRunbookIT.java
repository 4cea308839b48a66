package io.s4sigma.it.kms;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.it.support.DocPage;
import io.s4sigma.kafka.testkms.SoftHsm;
import io.s4sigma.kms.aws.MotoServer;
import io.s4sigma.kms.vault.VaultServer;
import io.s4sigma.kms.vault.VaultStandIn;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the commands of docs/guides/kms.md and docs/guides/kms-services.md in a shell, on all three
 * services.
 */
@Tag("slow")
class KmsRunbookIT {
  private static final DocPage SERVICES = new DocPage("guides/kms-services.md");

  @TempDir Path folder;
  @AutoClose VaultServer vault;

  private VaultShell shell;
  private Map<String, String> environment;

  @BeforeEach
  void setVaultUp() throws Exception {
    vault = VaultServer.start();
    shell = new VaultShell(vault, folder);
    environment = shell.environment;
    environment.put("main", vault.uriOf("kafka"));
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
          new DocPage("guides/kms.md")
              .blocks("sh").stream().filter(b -> !b.startsWith("mvn")).toList();
      String said =
          shell.run(0, "export LC_ALL=C.UTF-8 S4_PKCS11_PIN=$(cat pin)\n" + String.join("", steps));

      assertThat(said).contains("dropped " + environment.get("main"), "unlocked offline.keyring");
      String plain = Files.readString(folder.resolve("offline.keyring"));
      String id = plain.replaceAll("(?s).*\nkey (\\w+) .*", "$1");
      assertThat(shell.run(0, "s4 keys list billing.keyring --kms $billing"))
          .contains(id + "  read");
      assertThat(folder.resolve("s4.keyring")).content().contains(id).doesNotContain("hcvault");
    }
  }

  @Test
  void aRetiredVersionEndsOldCopiesAndAClientsPolicyOnlyOpens() throws Exception {
    List<String> rotation = SERVICES.block("sh", "rotate").lines().toList();
    environment.put("S4_KMS_KEYS", environment.get("main"));
    shell.run(0, "s4 keys new s4.keyring && cp s4.keyring old.keyring");
    shell.asRoot(rotation.get(0));
    shell.run(0, "s4 keys lock s4.keyring");
    shell.asRoot(rotation.get(1));
    environment.put("VAULT_TOKEN", Files.readString(shell.clientToken).strip());

    shell.run(0, "s4 keys list s4.keyring --kms $main");
    assertThat(shell.run(3, "s4 keys list old.keyring --kms $main")).contains("retired");
    assertThat(shell.run(3, "s4 keys add s4.keyring")).contains("denied");
  }

  @Test
  void theTokenOfTheEnvironmentGoesToNoOtherServer() throws Exception {
    try (VaultStandIn other = VaultStandIn.start()) {
      String uri = other.createKey("kafka");
      int before = other.requests("").size();

      assertThat(shell.run(2, "s4 keys new s4.keyring --kms " + uri)).contains("VAULT_ADDR");
      assertThat(other.requests("")).hasSize(before);
    }
  }
}
