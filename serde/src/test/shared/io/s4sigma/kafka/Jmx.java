package io.s4sigma.kafka;

import java.lang.management.ManagementFactory;
import java.util.Set;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/** Reads our metrics as a monitoring agent does. */
public final class Jmx {
  private static final MBeanServer SERVER = ManagementFactory.getPlatformMBeanServer();

  private Jmx() {}

  /** The beans whose key source has this in its name. */
  static Set<ObjectName> beans(Object keys) throws JMException {
    return SERVER.queryNames(
        new ObjectName("io.s4sigma:type=s4-metrics,keys=*" + keys + "*"), null);
  }

  public static Object metric(Object keys, String name) throws JMException {
    return SERVER.getAttribute(beans(keys).iterator().next(), name);
  }
}
