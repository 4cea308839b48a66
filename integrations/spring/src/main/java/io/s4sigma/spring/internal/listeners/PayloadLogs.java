package io.s4sigma.spring.internal.listeners;

import io.s4sigma.core.support.Redaction;
import io.s4sigma.spring.internal.support.Fields;
import io.s4sigma.spring.internal.support.Forwarding;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.commons.logging.Log;
import org.jspecify.annotations.Nullable;
import org.springframework.core.log.LogAccessor;

/**
 * Stands in for the loggers of a container, and of its listener's adapter, converter and header
 * mapper. Those print the whole record or Message, or its exception, when an asynchronous listener
 * or a conversion fails.
 */
public record PayloadLogs(Log log, boolean showErrors) implements InvocationHandler {
  private static final Pattern PAYLOAD =
      Pattern.compile(
          "(\\w+Message \\[payload=|FailedRecordTuple|(?<=result \\[)|(?<=the reply: )"
              + "|(?<=decode header: )|(?<=decode json types: )).*",
          Pattern.DOTALL);

  /** Its exceptions have passed our handler, or else are Kafka's and needed in full. */
  static void quietConsumer(Object listenerConsumer) {
    quiet(listenerConsumer, true);
  }

  public static void quiet(Object owner, boolean showErrors) {
    Log log = ((LogAccessor) Objects.requireNonNull(Fields.get(owner, "logger"))).getLog();
    if (!Proxy.isProxyClass(log.getClass())) {
      Log quiet = Forwarding.proxy(Log.class, new PayloadLogs(log, showErrors));
      Fields.set(owner, "logger", new LogAccessor(quiet));
    }
  }

  @Override
  public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments)
      throws ReflectiveOperationException {
    for (int i = 0; arguments != null && i < arguments.length; i++) {
      if (arguments[i] instanceof Throwable failure) {
        arguments[i] = Redaction.apply(failure, showErrors);
      } else if (arguments[i] instanceof CharSequence line) {
        arguments[i] = PAYLOAD.matcher(line.toString()).replaceFirst("(hidden by s4sigma)");
      }
    }
    return method.invoke(log, arguments);
  }
}
