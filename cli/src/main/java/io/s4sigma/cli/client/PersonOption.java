package io.s4sigma.cli.client;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.settings.Definitions;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Says where a command that writes finds each record's person. */
public final class PersonOption {
  @Option(
      names = "--person",
      paramLabel = "WHERE",
      description =
          "Seal each record for the person whose name is in: key, header:NAME or field:PATH. It"
              + " needs --store; none says that there is no person. It replaces s4.person in"
              + " --command-config.")
  private @Nullable String where;

  /** Puts the flag among a writer's settings. */
  public void configure(Map<String, Object> settings) {
    if (where == null) {
      return;
    }
    if (!where.strip().matches("(?i)key|none|(header|field):.+")) {
      // It is not quoted, in case it is a name.
      throw Failure.usage(
          "--person takes the place of a name in each record, and never a name",
          "give key, header:NAME, field:PATH or none");
    }
    settings.keySet().removeIf(Definitions.PERSON::equalsIgnoreCase);
    settings.put(Definitions.PERSON, where);
  }
}
