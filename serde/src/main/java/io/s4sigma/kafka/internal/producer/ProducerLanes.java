package io.s4sigma.kafka.internal.producer;

import io.s4sigma.kafka.internal.Lanes;
import io.s4sigma.kafka.internal.Sealer;
import org.jspecify.annotations.Nullable;

/** One producer's ordered sessions. They end with it, though its serializer may serve others. */
final class ProducerLanes {
  private record Held(Sealer sealer, Lanes lanes) {}

  private volatile @Nullable Held held;

  @SuppressWarnings("ReferenceEquality")
  Lanes of(Sealer sealer) {
    Held now = held;
    return now != null && now.sealer == sealer ? now.lanes : open(sealer);
  }

  @SuppressWarnings("ReferenceEquality")
  private synchronized Lanes open(Sealer sealer) {
    Held now = held;
    if (now == null || now.sealer != sealer) {
      close();
      now = new Held(sealer, sealer.newOrderedLanes());
      held = now;
    }
    return now.lanes;
  }

  synchronized void close() {
    Held now = held;
    held = null;
    if (now != null) {
      now.lanes.clear();
    }
  }
}
