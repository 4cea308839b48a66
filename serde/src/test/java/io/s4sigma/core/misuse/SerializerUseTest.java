package io.s4sigma.core.misuse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class SerializerUseTest {
  private long now = Long.MAX_VALUE - 1000; // As System.nanoTime may, it overflows.
  private int looks;
  private boolean forKey;
  private final SerializerUse use =
      new SerializerUse(
          () -> now,
          () -> {
            looks++;
            return forKey;
          });

  private void aSecondOfValues() {
    forKey = false;
    for (int i = 0; i < 100_000; i++) {
      now += 10_000;
      use.check("orders", "value");
    }
    forKey = true;
  }

  private void assertRefused(String topic) {
    assertThatThrownBy(() -> use.check(topic, "key")).hasMessageContaining("used for record keys");
  }

  @Test
  void aBusyTopicIsSeldomLookedAt() {
    aSecondOfValues();
    assertThat(looks).isBetween(200, 208);
  }

  @Test
  void aBusyTopicUsesUpNoLookOfAnotherTopicOrThread() {
    aSecondOfValues();
    assertRefused("totals");
    CompletableFuture.runAsync(() -> assertRefused("orders"), task -> new Thread(task).start())
        .join();
  }

  @Test
  void aKeyIsFoundAfterAPauseAndFromThenOnEveryTime() {
    aSecondOfValues();
    now += Duration.ofMillis(5).toNanos();
    for (int i = 0; i < 100; i++) {
      assertRefused("orders");
    }
  }

  @Test
  void nullKeysPassButDoNotHideALaterKey() {
    forKey = true;
    for (int i = 0; i < 100; i++) {
      use.check("orders", null);
    }
    assertRefused("orders");
  }
}
