package io.s4sigma.spring.internal.serdes;

import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;

/** Leads each topic's values through our serde exactly once, whatever the application's does. */
final class Routes<S> {
  private final S app;
  private final S outermost;
  private final Predicate<String> isOurs;

  Routes(S app, Supplier<S> wrapped) {
    this.app = app;
    isOurs = Ours.topics(app);
    outermost = Ours.isAll(app) ? app : wrapped.get();
  }

  S to(String topic) {
    return isOurs.test(topic) ? app : outermost;
  }

  /** It passes what it is told on to the other. */
  S outermost() {
    return outermost;
  }

  void announce(ClusterResource cluster) {
    if (outermost instanceof ClusterResourceListener listener) {
      listener.onUpdate(cluster);
    }
  }
}
