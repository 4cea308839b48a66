package io.s4sigma.kafka;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.slf4j.LoggerFactory;

/** Everything that is logged during a test, at every level and with stack traces. */
final class Logs extends AppenderBase<ILoggingEvent>
    implements BeforeEachCallback, AfterEachCallback {
  private final Logger root = (Logger) LoggerFactory.getLogger("ROOT");
  private final StringBuilder text = new StringBuilder();

  @Override
  protected synchronized void append(ILoggingEvent event) {
    text.append(event.getLevel()).append(' ').append(event.getFormattedMessage()).append('\n');
    text.append(ThrowableProxyUtil.asString(event.getThrowableProxy()));
  }

  synchronized String text() {
    return text.toString();
  }

  @Override
  public void beforeEach(ExtensionContext context) {
    start();
    root.addAppender(this);
  }

  @Override
  public void afterEach(ExtensionContext context) {
    root.detachAppender(this);
  }
}
