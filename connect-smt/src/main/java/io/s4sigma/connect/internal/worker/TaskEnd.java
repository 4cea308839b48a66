package io.s4sigma.connect.internal.worker;

import java.lang.management.ManagementFactory;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.MBeanServerDelegate;
import javax.management.MBeanServerNotification;
import javax.management.Notification;
import javax.management.NotificationListener;
import javax.management.ObjectName;
import org.jspecify.annotations.Nullable;

/**
 * Tells that the worker has given up the task of a thread. It neither interrupts that thread nor
 * calls a plugin, but it does remove the task's MBean, just after it has cancelled the task.
 */
final class TaskEnd implements NotificationListener {
  private static final String TASKS =
      "kafka.connect:type=connector-task-metrics,connector=*,task=*";

  private final MBeanServer server;
  private final ObjectName task;
  private final CountDownLatch ended = new CountDownLatch(1);

  private TaskEnd(MBeanServer server, ObjectName task) {
    this.server = server;
    this.task = task;
  }

  /** Null if this thread runs no task that has an MBean. */
  static @Nullable TaskEnd ofThisThread() {
    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    try {
      for (ObjectName task : server.queryNames(new ObjectName(TASKS), null)) {
        if (threadName(task).equals(Thread.currentThread().getName())) {
          TaskEnd end = new TaskEnd(server, task);
          server.addNotificationListener(MBeanServerDelegate.DELEGATE_NAME, end, null, null);
          if (!server.isRegistered(task)) {
            end.signal();
          }
          return end;
        }
      }
      return null;
    } catch (JMException e) {
      return null;
    }
  }

  private static String threadName(ObjectName task) {
    String connector = task.getKeyProperty("connector");
    return "task-thread-"
        + (connector.startsWith("\"") ? ObjectName.unquote(connector) : connector)
        + "-"
        + task.getKeyProperty("task");
  }

  /** By event, as a task that is restarted has an MBean of the same name a moment later. */
  @Override
  public void handleNotification(Notification event, @Nullable Object handback) {
    if (event instanceof MBeanServerNotification change
        && change.getType().equals(MBeanServerNotification.UNREGISTRATION_NOTIFICATION)
        && change.getMBeanName().equals(task)) {
      signal();
    }
  }

  /** Ends every wait, and stops listening. */
  void signal() {
    ended.countDown();
    try {
      server.removeNotificationListener(MBeanServerDelegate.DELEGATE_NAME, this);
    } catch (JMException ignored) {
      // It was removed at an earlier signal.
    }
  }

  /** Waits so long at most, and returns whether the task is over. */
  boolean within(long millis) {
    try {
      return ended.await(millis, TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return true;
    }
  }
}
