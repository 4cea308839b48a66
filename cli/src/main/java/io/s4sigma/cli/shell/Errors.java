package io.s4sigma.cli.shell;

import static io.s4sigma.cli.shell.Causes.message;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.support.ZstdUnusableException;
import io.s4sigma.kafka.S4SerializationException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.DisconnectException;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.common.errors.NetworkException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.errors.TimeoutException;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns whatever stopped a command into a cause, a fix and an exit code. */
public final class Errors {
  public static final String RAISE_SIZE =
      "raise max.request.size in --command-config, and the topic's max.message.bytes";

  private static final String CHECK_CONNECTION =
      "check --bootstrap-server and the topic's name, and security.protocol in --command-config";

  /**
   * What was typed where a name or a path belongs: a key with a prefix, a dictionary in Base64,
   * which starts with its magic, or 32 bytes in Base64.
   */
  private static final Pattern KEY =
      Pattern.compile(
          "(" + Format.ANY_KEY_PREFIX + "|N6Qw7)[A-Za-z0-9+/]{32,}=*|[A-Za-z0-9+/_-]{43}=");

  private Errors() {}

  /** Makes a message fit to print, whatever it quotes. */
  public static String safe(String message) {
    return Printable.of(KEY.matcher(message).replaceAll("[hidden]"));
  }

  public static int report(Stdio stdio, Throwable thrown) {
    Failure failure = explain(thrown);
    stdio.say("error: " + failure.getMessage());
    if (!failure.hint().isEmpty()) {
      stdio.say("hint: " + failure.hint());
    }
    return failure.exitCode();
  }

  public static Failure explain(Throwable thrown) {
    if (thrown instanceof ParameterException e) {
      return usage(e);
    }
    Causes causes = Causes.of(thrown);
    Failure known =
        causes.has(Failure.class) ? causes.find(Failure.class) : SecurityErrors.explain(causes);
    if (known != null) {
      return known;
    }
    for (Throwable e : causes.all()) {
      String message = message(e);
      if (e instanceof ConfigException) {
        return Failure.usage(message, "");
      } else if (e instanceof InvalidTopicException) {
        return Failure.usage(message, "a topic's name has letters, digits, '.', '_' and '-'");
      } else if (e instanceof S4SerializationException refusal && refusal.retriable()) {
        return Failure.unable(message, "");
      } else if (e.getCause() instanceof ZstdUnusableException) {
        // It is no finding about a record.
        return Failure.usage(message, "");
      } else if (e instanceof SerializationException) {
        return new Failure(Failure.FINDING, message, "");
      } else if (e instanceof RecordTooLargeException) {
        return new Failure(Failure.FINDING, message, RAISE_SIZE);
      } else if (e instanceof DisconnectException || e instanceof NetworkException) {
        return Failure.unable("the connection to a broker was lost: " + message, CHECK_CONNECTION);
      } else if (e instanceof TimeoutException) {
        return Failure.unable("the broker did not answer in time: " + message, CHECK_CONNECTION);
      }
    }
    Throwable innermost = causes.innermost();
    if (innermost instanceof OutOfMemoryError) {
      return outOfMemory(innermost);
    }
    if (causes.has(KafkaException.class)) {
      return Failure.unable(
          causes.all().size() == 1 ? message(thrown) : message(thrown) + ": " + innermost,
          "for Kafka's own log, set S4_OPTS=-Dorg.slf4j.simpleLogger.defaultLogLevel=info");
    }
    if (thrown instanceof IOException || thrown instanceof UncheckedIOException) {
      return Failure.unable(
          "input or output failed: " + message(innermost), "check the disk, or the pipe");
    }
    StackTraceElement[] stack = innermost.getStackTrace();
    return Failure.unable(
        innermost + (stack.length == 0 ? "" : " at " + stack[0]),
        "this looks like a bug in s4; please report it");
  }

  /** A client without TLS takes the start of a TLS answer for a length of some 350 MB. */
  private static Failure outOfMemory(Throwable e) {
    boolean inAnswer =
        Arrays.stream(e.getStackTrace())
            .anyMatch(frame -> frame.getClassName().endsWith(".NetworkReceive"));
    return Failure.unable(
        "out of memory",
        (inAnswer
                ? "if the broker uses TLS, set security.protocol in --command-config; otherwise "
                : "")
            + "give Java more with S4_OPTS=-Xmx4g");
  }

  private static Failure usage(ParameterException e) {
    String help = "see '" + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'";
    List<String> similar =
        e instanceof UnmatchedArgumentException unmatched ? unmatched.getSuggestions() : List.of();
    return Failure.usage(
        message(e).replaceFirst("^Error: ", ""),
        similar.isEmpty() ? help : "did you mean '" + similar.get(0) + "'? Otherwise " + help);
  }
}
