package io.s4sigma.it.support;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.slf4j.LoggerFactory;

/** Collects what some loggers say, as {@code LEVEL LOGGER MESSAGE} with any stack trace. */
public final class LogCapture extends AppenderBase<ILoggingEvent> implements AutoCloseable {
  private final Queue<String> lines = new ConcurrentLinkedQueue<>();
  private final List<Runnable> undo = new ArrayList<>();

  public LogCapture(Level level, String... loggers) {
    start();
    for (String name : loggers) {
      Logger logger = (Logger) LoggerFactory.getLogger(name);
      Level before = logger.getLevel();
      logger.setAdditive(false);
      logger.addAppender(this);
      logger.setLevel(level);
      undo.add(
          () -> {
            logger.setLevel(before);
            logger.detachAppender(this);
            logger.setAdditive(true);
          });
    }
  }

  /** The warnings of the interceptors and the look-back, without those of other tests' keyrings. */
  public static LogCapture warnings() {
    return new LogCapture(
        Level.WARN,
        "io.s4sigma.kafka.internal.producer",
        "io.s4sigma.kafka.internal.consumer",
        "io.s4sigma.core.lookback");
  }

  @Override
  protected void append(ILoggingEvent event) {
    String stack = ThrowableProxyUtil.asString(event.getThrowableProxy());
    lines.add(
        event.getLevel() + " " + event.getLoggerName() + " " + event.getFormattedMessage() + stack);
  }

  public List<String> lines() {
    return List.copyOf(lines);
  }

  @Override
  public void close() {
    undo.forEach(Runnable::run);
  }
}
