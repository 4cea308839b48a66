package io.s4sigma.kafka.internal.keys;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.kafka.S4KeyProvider;
import io.s4sigma.kafka.internal.Meters;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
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
    Loader loader = new ProviderLoader(Hung.class, Map.of(), false);
    loader.open();
    Meters meters = new Meters();
    LastGoodKeyring last = new LastGoodKeyring(loader, meters, Duration.ofMillis(100));

    last.load();

    assertThat(last.failure()).isNotNull();
    assertThat(meters.reloadFailures.sum()).isPositive();
  }
}
