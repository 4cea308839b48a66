package io.s4sigma.connect;

import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import javax.management.timer.Timer;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.Importance;

/** As much of a worker's task as a plugin sees: its settings, its thread and its MBean. */
final class Task implements AutoCloseable {
  private static final MBeanServer SERVER = ManagementFactory.getPlatformMBeanServer();
  private static final String PREFIX = "transforms.ours.";
  static final ConfigDef CONNECTOR =
      new ConfigDef()
          .define("key.converter", ConfigDef.Type.CLASS, null, Importance.LOW, "")
          .define("header.converter", ConfigDef.Type.CLASS, null, Importance.LOW, "")
          .define("value.converter", ConfigDef.Type.CLASS, null, Importance.LOW, "")
          .define("errors.tolerance", ConfigDef.Type.STRING, "none", Importance.LOW, "")
          .define("errors.retry.timeout", ConfigDef.Type.LONG, 0, Importance.LOW, "")
          .define("errors.retry.delay.max.ms", ConfigDef.Type.LONG, 100, Importance.LOW, "");

  private final String connector = "needs, quotes: " + UUID.randomUUID();
  private final ObjectName name;
  private Thread thread;

  Task() throws JMException {
    name =
        new ObjectName(
            "kafka.connect:type=connector-task-metrics,task=0,connector="
                + ObjectName.quote(connector));
    SERVER.registerMBean(new Timer(), name);
  }

  /** The map that a worker gives a plugin. Lines that are not ours are the connector's. */
  static Map<String, Object> settings(String... lines) {
    Map<String, String> all = new HashMap<>();
    Plugins.settings(lines)
        .forEach((key, value) -> all.put(key.startsWith("s4.") ? PREFIX + key : key, value));
    return new AbstractConfig(CONNECTOR, all, false).originalsWithPrefix(PREFIX);
  }

  <T> Future<T> run(Callable<T> work) {
    FutureTask<T> result = new FutureTask<>(work);
    thread = new Thread(result, "task-thread-" + connector + "-0");
    thread.setDaemon(true);
    thread.start();
    return result;
  }

  /** Whether its work is between two attempts. */
  boolean isWaiting() {
    return Arrays.stream(thread.getStackTrace())
        .anyMatch(
            frame ->
                frame.getClassName().endsWith(".TaskEnd")
                    && frame.getMethodName().equals("within"));
  }

  void restart() throws JMException {
    close();
    SERVER.registerMBean(new Timer(), name);
  }

  @Override
  public void close() throws JMException {
    SERVER.unregisterMBean(name);
  }
}
