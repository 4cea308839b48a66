package io.s4sigma.core.keys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.metrics.Meters;
import io.s4sigma.kafka.S4KeyProvider;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class LastGoodKeyringTest {
  public static final class Hung implements S4KeyProvider {
    @Override
    public String keyring() throws Exception {
      return new CompletableFuture<String>().get();
    }
  }

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aLoadThatHangsIsEndedAndCounted() {
    KeyringLoader loader = new ProviderLoader(Hung.class, Map.of(), false);
    loader.open();
    Meters meters = new Meters();
    LastGoodKeyring last = new LastGoodKeyring(loader, null, meters, Duration.ofMillis(100));

    last.load();

    assertThat(last.failure()).isNotNull();
    assertThat(meters.reloadFailures.sum()).isPositive();
  }

  /** Like a socket read under a lock: its second call ignores interruption, and blocks close. */
  public static final class Deaf implements S4KeyProvider {
    static final AtomicInteger calls = new AtomicInteger();
    static final AtomicInteger closed = new AtomicInteger();
    static final CompletableFuture<String> late = new CompletableFuture<>();
    static volatile String text;

    @Override
    public synchronized String keyring() {
      return calls.incrementAndGet() == 2 ? late.join() : text;
    }

    @Override
    public synchronized void close() {
      closed.incrementAndGet();
    }
  }

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aLoadThatIgnoresInterruptionNeitherEndsReloadsNorBringsBackARemovedKey() {
    KeyEntry removed = new KeyEntry(Secret.random(), true, List.of());
    KeyEntry next = new KeyEntry(Secret.random(), true, List.of());
    String before = "s4-keyring 1;" + removed.revealLine() + ";end";
    Deaf.text = before;
    Meters meters = new Meters();
    LastGoodKeyring last =
        new LastGoodKeyring(
            new ProviderLoader(Deaf.class, Map.of(), false), null, meters, Duration.ofSeconds(1));
    last.load();
    assertThat(last.keyring().find(removed.key().id())).isNotNull();

    last.load();
    assertThat(last.failure()).hasMessageContaining("no answer");
    Deaf.text = "s4-keyring 1;" + next.revealLine() + ";end";
    last.load();
    Deaf.late.complete(before);
    await().until(() -> Deaf.closed.get() == 1);

    assertThat(last.failure()).isNull();
    assertThat(meters.reloadFailures.sum()).isOne();
    assertThat(last.keyring().entries())
        .extracting(e -> e.key().id())
        .containsExactly(next.key().id());
  }
}
