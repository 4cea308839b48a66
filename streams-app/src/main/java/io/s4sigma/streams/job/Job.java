package io.s4sigma.streams.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.cli.shell.Failure;
import java.util.Set;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * What the command line asks for.
 *
 * @param namedKeys may write the copy though they are for more topics
 * @param keptKeys may stay in use, though the copy is meant to do without the input's keys
 * @param clearsRecordKeys whether a sealed copy may show the record keys that its input hides
 */
public record Job(
    Operation operation,
    TopicRule rule,
    @Nullable String deadLetterTopic,
    boolean createsTopics,
    boolean stopsAtEnd,
    Set<Long> namedKeys,
    Set<Long> keptKeys,
    boolean clearsRecordKeys) {

  public Job {
    if (deadLetterTopic != null) {
      TopicRule.checkName("--dead-letter-topic", deadLetterTopic);
      if (rule.reads(deadLetterTopic)) {
        throw Failure.usage(
            "the dead-letter topic " + deadLetterTopic + " would be read as input",
            "give it a name that --from does not match");
      }
    }
  }

  /** The same for the same command, so that a second instance or a second run joins the first. */
  public String defaultApplicationId() {
    CRC32 sum = new CRC32();
    sum.update((rule.from() + " " + rule.to()).getBytes(UTF_8));
    String input = rule.from().substring(0, Math.min(100, rule.from().length()));
    return "s4-%s-%s-%08x".formatted(operation, input.replace('*', '_'), sum.getValue());
  }

  /** The output topic of an input. It is never one that the job reads, or uses otherwise. */
  public String output(String input) {
    String output = rule.output(input);
    if (output.equals(deadLetterTopic)) {
      throw Failure.usage(
          output + " is both an output topic and the dead-letter topic", "rename one of them");
    }
    return output;
  }
}
