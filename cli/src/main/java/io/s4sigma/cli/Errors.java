package io.s4sigma.cli;

import io.s4sigma.cli.internal.Failure;
import io.s4sigma.cli.internal.Printable;
import io.s4sigma.kafka.S4SerializationException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.errors.TimeoutException;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns whatever stopped a command into a cause, a fix and an exit code. */
final class Errors {
  static final String RAISE_SIZE =
      "raise max.request.size in --command-config, and the topic's max.message.bytes";

  /** 32 bytes in Base64: a key that was typed where a name or a path belongs. */
  private static final Pattern KEY = Pattern.compile("[A-Za-z0-9+/_-]{43}=");

  private Errors() {}

  /** Makes a message fit to print, whatever it quotes. */
  static String safe(String message) {
    return Printable.of(KEY.matcher(message).replaceAll("[hidden]"));
  }

  static int report(Stdio stdio, Throwable thrown) {
    Failure failure = explain(thrown);
    stdio.say("error: " + failure.getMessage());
    if (!failure.hint().isEmpty()) {
      stdio.say("hint: " + failure.hint());
    }
    return failure.exitCode();
  }

  static Failure explain(Throwable thrown) {
    if (thrown instanceof Failure failure) {
      return failure;
    }
    if (thrown instanceof ParameterException e) {
      return usage(e);
    }
    Throwable innermost = thrown;
    for (Throwable e = thrown; e != null; e = e.getCause()) {
      innermost = e;
      String message = message(e);
      if (e instanceof ConfigException) {
        return Failure.usage(message, "");
      } else if (e instanceof InvalidTopicException) {
        return Failure.usage(message, "a topic's name has letters, digits, '.', '_' and '-'");
      } else if (e instanceof S4SerializationException refusal && refusal.retriable()) {
        return Failure.unable(message, "");
      } else if (e instanceof SerializationException) {
        return new Failure(Failure.FINDING, message, "");
      } else if (e instanceof RecordTooLargeException) {
        return new Failure(Failure.FINDING, message, RAISE_SIZE);
      } else if (e instanceof AuthenticationException) {
        return Failure.unable(message, "check the login and TLS settings in --command-config");
      } else if (e instanceof AuthorizationException) {
        return Failure.unable(message, "give the user in --command-config an ACL for this");
      } else if (e instanceof TimeoutException) {
        return Failure.unable(
            "the broker did not answer in time: " + message,
            "check --bootstrap-server and --topic, and the security settings in --command-config");
      }
    }
    if (isFromJaasParser(innermost)) {
      return Failure.usage(
          "sasl.jaas.config is missing or cannot be parsed",
          "check its quotes and its closing ';' in --command-config");
    }
    if (thrown instanceof KafkaException) {
      return Failure.unable(
          innermost == thrown ? message(thrown) : message(thrown) + ": " + innermost,
          "for Kafka's own log, set S4_OPTS=-Dorg.slf4j.simpleLogger.defaultLogLevel=info");
    }
    if (thrown instanceof IOException || thrown instanceof UncheckedIOException) {
      return Failure.unable(
          "input or output failed: " + message(innermost), "check the disk, or the pipe");
    }
    if (thrown instanceof OutOfMemoryError) {
      return Failure.unable(
          "out of memory",
          "if the broker uses TLS, set security.protocol in --command-config;"
              + " otherwise give Java more with S4_OPTS=-Xmx4g");
    }
    StackTraceElement[] stack = innermost.getStackTrace();
    return Failure.unable(
        innermost + (stack.length == 0 ? "" : " at " + stack[0]),
        "this looks like a bug in s4; please report it");
  }

  /** Its messages quote words of the login, which may be the password. */
  private static boolean isFromJaasParser(Throwable e) {
    StackTraceElement[] stack = e.getStackTrace();
    return stack.length > 0
        && stack[0].getClassName().startsWith("org.apache.kafka.common.security.Jaas");
  }

  private static Failure usage(ParameterException e) {
    String help = "see '" + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'";
    List<String> similar =
        e instanceof UnmatchedArgumentException unmatched ? unmatched.getSuggestions() : List.of();
    return Failure.usage(
        message(e).replaceFirst("^Error: ", ""),
        similar.isEmpty() ? help : "did you mean '" + similar.get(0) + "'? Otherwise " + help);
  }

  private static String message(Throwable e) {
    return Objects.requireNonNullElse(e.getMessage(), e.getClass().getSimpleName());
  }
}
