package io.s4sigma.it.connect;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.it.support.DocPage;
import io.s4sigma.it.support.LockedFile;
import io.s4sigma.kafka.testkms.SoftHsm;
import io.s4sigma.kms.aws.MotoServer;
import io.s4sigma.kms.vault.TestVault;
import io.s4sigma.kms.vault.VaultServer;
import io.s4sigma.kms.vault.VaultStandIn;
import io.s4sigma.local.connect.Pipeline;
import io.s4sigma.local.connect.Worker;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * A real worker, with the adapters added as docs/guides/kms.md says, on Vault, moto and SoftHSM.
 */
@Tag("slow")
class KmsWorkerIT {
  private static final String LIBRARY = "s4sigma.pkcs11.library";
  private static final DocPage PAGE = new DocPage("guides/kms.md");

  @AutoClose private static Rig rig;
  @AutoClose private static VaultServer vault;
  @AutoClose private static MotoServer aws;
  private static Worker worker;

  @BeforeAll
  static void start() throws Exception {
    rig = new Rig();
    vault = VaultServer.start();
    aws = MotoServer.start();
    SoftHsm hsm = new SoftHsm(Path.of(System.getenv("SOFTHSM2_CONF")));
    hsm.newKey(hsm.newToken("token"), "kafka");
    System.setProperty(LIBRARY, SoftHsm.library());

    String unzip =
        PAGE.blocks("sh").stream()
            .flatMap(String::lines)
            .filter(line -> line.startsWith("unzip"))
            .findFirst()
            .orElseThrow();
    for (String adapter : new String[] {"vault", "aws"}) {
      String command =
          unzip
              .replace("vault", adapter)
              .replace("/opt/connect/plugins", "" + rig.home.pluginPath());
      Process process =
          new ProcessBuilder(command.split(" "))
              .directory(Path.of("../..").toFile())
              .redirectOutput(ProcessBuilder.Redirect.DISCARD)
              .start();
      assertThat(process.waitFor()).as(command).isZero();
    }
    worker =
        rig.start(
                Map.of("task.shutdown.graceful.timeout.ms", "1000"),
                "-D" + LIBRARY + "=" + SoftHsm.library(),
                "-Dorg.slf4j.simpleLogger.defaultLogLevel=info",
                "-Dorg.slf4j.simpleLogger.log.io.s4sigma=trace",
                Rig.INLINE_SECRETS)
            .ready();
  }

  @AfterAll
  static void forgetTheLibrary() {
    System.clearProperty(LIBRARY);
  }

  private static Path lock(String name, String uri, String setting, String value) throws Exception {
    return LockedFile.create(rig.home.file(name), Map.of("s4.kms.keys", uri, setting, value));
  }

  @Test
  void tasksWaitWhileVaultRefusesAndLoseNothing() throws Exception {
    String uri = vault.createKey("kafka");
    String policy = TestVault.clientPolicy("kafka");
    String token = vault.createToken(policy);
    Path keyring = lock("vault.keyring", uri, "s4.kms.vault.token", vault.rootToken());
    Map<String, Object> ours =
        Map.of(
            "s4.keyring.path", keyring,
            "s4.kms.keys", uri,
            "s4.kms.vault.token.file", Files.writeString(rig.home.file("token"), token));
    Pipeline pipeline = rig.pipeline(50).oneField(keyring).transforms("s4.kms.recheck.ms", "200");
    pipeline.both("errors.retry.delay.max.ms", "300");
    PAGE.properties("Connector")
        .forEach(
            (name, value) -> {
              String bare = name.replace("transforms.encrypt.", "");
              if (bare.equals(name)) {
                pipeline.both(name, "" + value);
              } else {
                pipeline.transforms(bare, "" + ours.get(bare));
              }
            });
    pipeline.start(worker);
    worker.await("the first lines", () -> Rig.written(pipeline).size() == 50);

    vault.deletePolicy(vault.policyOf(token));
    worker.await("the refusal", () -> worker.log().contains("The KMS key " + uri + " refused"));
    Files.write(pipeline.input(), Rig.cards(50, 100), APPEND);
    awaitWaiting(pipeline);
    assertThat(Rig.written(pipeline)).hasSize(50);

    vault.putPolicy(vault.policyOf(token), policy);
    pipeline.finish(worker);
    Rig.assertCopiedInSecret(pipeline);
    assertThat(worker.log()).doesNotContain(token, Rig.CARD);
  }

  @Test
  void tasksWaitPastTheLimitOfAnOutageAndLoseNothing() throws Exception {
    try (VaultStandIn flaky = VaultStandIn.start()) {
      String uri = flaky.createKey("kafka");
      Path keyring = lock("limit.keyring", uri, "s4.kms.vault.token", flaky.rootToken());
      Path token = Files.writeString(rig.home.file("limit-token"), flaky.rootToken());
      Pipeline pipeline =
          rig.pipeline(50)
              .oneField(keyring)
              .transforms("s4.kms.keys", uri)
              .transforms("s4.kms.vault.token.file", "" + token)
              .transforms("s4.kms.recheck.ms", "200")
              .transforms("s4.kms.max.outage.ms", "1000")
              .both("errors.retry.timeout", "-1")
              .both("errors.retry.delay.max.ms", "300");
      pipeline.start(worker);
      worker.await("the first lines", () -> Rig.written(pipeline).size() == 50);

      flaky.down(true);
      worker.await("the limit", () -> worker.log().contains("ms of s4.kms.max.outage.ms. Cannot"));
      Files.write(pipeline.input(), Rig.cards(50, 100), APPEND);
      awaitWaiting(pipeline);
      assertThat(Rig.written(pipeline)).hasSize(50);

      flaky.down(false);
      pipeline.finish(worker);
      Rig.assertCopiedInSecret(pipeline);
    }
  }

  private static void awaitWaiting(Pipeline pipeline) {
    String source = pipeline.sourceName();
    worker.await("the source to wait", () -> Rig.logged(worker, source, Rig.WAITS) > 0, source);
  }

  @Test
  void awsKmsOpensAKeyringThatIsGivenAsText() throws Exception {
    String uri = aws.createKey("eu-west-1");
    Path keyring = lock("aws.keyring", uri, "s4.kms.aws.endpoint", aws.endpoint());
    Pipeline pipeline =
        Rig.withConfigProvider(rig.pipeline(50), keyring)
            .transforms("s4.kms.keys", uri)
            .transforms("s4.kms.aws.endpoint", aws.endpoint());
    pipeline.run(worker);

    Rig.assertCopiedInSecret(pipeline);
  }

  @Test
  void anHsmOpensTheConvertersKeyring() throws Exception {
    String uri = "pkcs11:object=kafka";
    Path pin = Files.writeString(rig.home.file("pin"), SoftHsm.PIN);
    Path keyring = lock("hsm.keyring", uri, "s4.kms.pkcs11.pin.file", "" + pin);
    Pipeline pipeline =
        rig.pipeline(50)
            .both("value.converter", "io.s4sigma.connect.S4Converter")
            .both("value.converter.s4.converter", Pipeline.STRINGS)
            .both("value.converter.s4.keyring.path", "" + keyring)
            .both("value.converter.s4.kms.keys", uri)
            .both("value.converter.s4.kms.pkcs11.pin", "${dir:" + pin.getParent() + ":pin}");
    pipeline.run(worker);

    Rig.assertCopiedInSecret(pipeline);
    assertThat(worker.log()).doesNotContain("pin-of-the");
  }

  @Test
  void validationChecksTheAdapterAndTheFileWithoutCredentials() throws Exception {
    Pipeline plain = rig.pipeline(0).wholeValues(rig.keyring);

    assertThat(
            worker.validate(plain.transforms("s4.kms.keys", vault.uriOf("k")).source()).toString())
        .contains("It is not locked");
    assertThat(worker.validate(plain.transforms("s4.kms.keys", "gcp-kms://k").source()).toString())
        .contains("No KMS adapter takes");
  }
}
