package io.s4sigma.kms.vault;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.s4sigma.kafka.S4KmsException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.assertj.core.api.AbstractStringAssert;

/** What the tests wrap, and how they expect a call to fail. */
final class Calls {
  static final byte[] DATA_KEY = "a data key of thirty-two bytes..".getBytes(US_ASCII);
  static final byte[] HASH = "the hash of one locked keyring..".getBytes(US_ASCII);

  static final String STORE_PASSWORD = "for-tests";

  private Calls() {}

  /** Works on keys.p12 in the folder. */
  static void keytool(Path folder, String... arguments) throws Exception {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
                "-J-XX:TieredStopAtLevel=1",
                "-keystore",
                "keys.p12",
                "-storepass",
                STORE_PASSWORD));
    command.addAll(List.of(arguments));
    Process process =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), US_ASCII);
    assertThat(process.waitFor()).as(output).isZero();
  }

  /** An adapter that sees nothing of this process's environment. */
  static VaultKms adapter(String uri, Map<String, String> settings) {
    return adapter(uri, settings, Map.of());
  }

  static VaultKms adapter(
      String uri, Map<String, String> settings, Map<String, String> environment) {
    VaultKms kms =
        new VaultKms(environment, Duration.ofSeconds(30), new SkippedTime(System::nanoTime));
    kms.configure(uri, settings);
    return kms;
  }

  static AbstractStringAssert<?> assertRefused(Callable<?> call) {
    return assertFails(call, true);
  }

  static AbstractStringAssert<?> assertOutage(Callable<?> call) {
    return assertFails(call, false);
  }

  private static AbstractStringAssert<?> assertFails(Callable<?> call, boolean refusal) {
    S4KmsException failure = catchThrowableOfType(S4KmsException.class, call::call);
    assertThat(failure).hasNoCause();
    assertThat(failure.isRefusal()).as("is a refusal: %s", failure.getMessage()).isEqualTo(refusal);
    return assertThat(failure.getMessage()).endsWith(".").doesNotContain("127.0.0.1");
  }
}
