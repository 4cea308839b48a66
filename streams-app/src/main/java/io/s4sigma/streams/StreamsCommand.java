package io.s4sigma.streams;

import io.s4sigma.cli.Main;
import io.s4sigma.cli.shell.ModuleCommand;
import java.util.Arrays;
import java.util.stream.Stream;
import picocli.CommandLine.Command;

/** {@code s4 streams}, and the entry point of the runnable jar. Not an API. */
@Command(
    name = "streams",
    header = "Encrypt, decrypt or re-key whole topics, and verify the copies.",
    description = {
      "Copies each record to the same partition of another topic, exactly once, with its key,"
          + " headers and timestamp. Run the same command again to go on where it stopped, or"
          + " several times at once to share the work.",
      "Where the keyring has a record-key secret for one of the topics, or different ones, each"
          + " record goes to the partition of its new stored key, and each key keeps its order."
    },
    subcommands = {
      CopyCommand.Encrypt.class,
      CopyCommand.Decrypt.class,
      CopyCommand.Rekey.class,
      VerifyCommand.class
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  s4 streams encrypt --from orders --to orders.s4 --create-topics --stop-at-end \\",
      "      --bootstrap-server HOST:PORT --keyring s4.keyring",
      "  s4 streams rekey --help"
    })
public final class StreamsCommand implements ModuleCommand {
  /** For picocli. */
  public StreamsCommand() {}

  @Override
  public int helpOrder() {
    return 10;
  }

  /** Runs {@code s4 streams} with these arguments, and exits with its code. */
  public static void main(String[] args) {
    Main.main(Stream.concat(Stream.of("streams"), Arrays.stream(args)).toArray(String[]::new));
  }
}
