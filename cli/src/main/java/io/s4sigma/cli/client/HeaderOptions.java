package io.s4sigma.cli.client;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.text.ListOptions;
import io.s4sigma.core.settings.Definitions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import picocli.CommandLine.Option;

/** Which headers a command takes to be sealed. */
public final class HeaderOptions {
  @Option(
      names = "--sealed-header",
      paramLabel = "NAME",
      description =
          "The values of the headers with this name are sealed. Repeat it for each. It replaces"
              + " s4.headers in --command-config.")
  private List<String> names = new ArrayList<>();

  public boolean isGiven() {
    return !names.isEmpty();
  }

  /** The names in the flags, or else in the settings. */
  public Set<String> names(ClientFactory client) {
    return Set.copyOf(isGiven() ? flags() : client.ours().headers());
  }

  /** Puts the flags among a client's settings. */
  public void configure(Map<String, Object> settings) {
    if (isGiven()) {
      settings.put(Definitions.HEADERS, String.join(",", flags()));
    }
  }

  private List<String> flags() {
    List<String> each = ListOptions.split(names);
    if (each.contains("")) {
      // An unset variable in a script would leave its header in the clear.
      throw Failure.usage("a --sealed-header is empty", "give the header's name");
    }
    return each;
  }
}
