package io.s4sigma.streams.job;

import io.s4sigma.cli.shell.Failure;
import org.jspecify.annotations.Nullable;

/** The name of the copy's consumer group, and who chose it. */
public record ApplicationId(String name, Origin origin) {
  public enum Origin {
    DEFAULT(
        "made from the command, --from and --to",
        "to start from the beginning, pass a new --application-id and an empty --to"),
    FLAG(
        "from --application-id",
        "give each copy an --application-id that nothing else uses, and an empty --to"),
    FILE(
        "from application.id in --command-config",
        "remove application.id from the file, or pass an --application-id that nothing else uses");

    private final String description;
    private final String fix;

    Origin(String description, String fix) {
      this.description = description;
      this.fix = fix;
    }
  }

  public ApplicationId {
    if (!name.matches("[\\w.-]{1,200}")) {
      throw Failure.usage(
          "'" + name + "' is not an application id",
          "use up to 200 letters, digits, '.', '_' and '-'");
    }
  }

  static ApplicationId of(Job job, @Nullable String flag, @Nullable Object inFile) {
    if (flag != null) {
      return new ApplicationId(flag.strip(), Origin.FLAG);
    }
    return inFile == null
        ? new ApplicationId(job.defaultApplicationId(), Origin.DEFAULT)
        : new ApplicationId(inFile.toString().strip(), Origin.FILE);
  }

  /** The group may be another application's, so the fix is never to delete or reset it. */
  public Failure refused(String why) {
    return Failure.usage("the group " + this + " " + why, origin.fix);
  }

  /** Nothing shows which records the output has, so a guess could repeat some or leave some out. */
  public Failure withoutReceipt(String input) {
    return Failure.usage(
        ("the group %s has already read from %s, but its position has no receipt: it is another"
                + " application's, or was reset, or release 0.1.0 committed it")
            .formatted(this, input),
        ("%s. To go on with a copy that 0.1.0 began, run this command once with release 0.2.0,"
                + " which adds receipts. Or %s, and keep the old one for what the input has lost")
            .formatted(origin.fix, newCopy()));
  }

  /** The way on from an output that cannot be completed. The default id changes with --to. */
  public String newCopy() {
    return "copy to a new topic"
        + (origin == Origin.DEFAULT ? "" : ", with a new --application-id");
  }

  @Override
  public String toString() {
    return name + " (" + origin.description + ")";
  }
}
