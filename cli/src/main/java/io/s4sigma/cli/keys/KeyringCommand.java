package io.s4sigma.cli.keys;

import io.s4sigma.cli.keys.files.KeyringFiles;
import io.s4sigma.cli.keys.files.KmsOptions;
import io.s4sigma.cli.keys.files.ToolKms;
import io.s4sigma.cli.shell.Stdio;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** A command whose first argument is a keyring file. */
@Command(footerHeading = "%nExamples:%n")
abstract class KeyringCommand implements Callable<Integer> {
  final Stdio stdio;

  @SuppressWarnings("NullAway.Init") // Set by picocli.
  @Parameters(index = "0", paramLabel = "FILE", description = "The keyring.")
  Path file;

  @Mixin KmsOptions kmsOptions = new KmsOptions();

  KeyringCommand(Stdio stdio) {
    this.stdio = stdio;
  }

  abstract void run(KeyringFiles files) throws IOException;

  /** The KMS keys that an option of this command names. */
  List<String> otherKmsKeys() {
    return List.of();
  }

  @Override
  public final Integer call() throws IOException {
    List<String> others = otherKmsKeys();
    try (ToolKms kms = new ToolKms(kmsOptions.settings(others), others, stdio)) {
      run(new KeyringFiles(kms, stdio));
    }
    return 0;
  }
}
