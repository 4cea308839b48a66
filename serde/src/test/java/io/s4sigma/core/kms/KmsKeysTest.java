package io.s4sigma.core.kms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.core.keyring.LockedKeyring;
import io.s4sigma.core.keyring.LockedParser;
import io.s4sigma.kafka.testkms.MemoryKms;
import io.s4sigma.kafka.testkms.MemoryKms.State;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class KmsKeysTest {
  private final MemoryKms.Key main = MemoryKms.newKey();
  private final MemoryKms.Key backup = MemoryKms.newKey();
  private final LockedKeyring locked =
      LockedParser.parse(MemoryKms.lock("s4-keyring 1;end", main, backup));

  private KmsKeys keys(MemoryKms.Key... named) {
    List<String> uris = List.of(named).stream().map(key -> key.uri).toList();
    return new KmsKeys(new KmsSettings(uris, Map.of()), Duration.ofSeconds(1));
  }

  @Test
  void aKeyThatHangsIsGivenUpForTheNext() {
    main.state = State.HANGING;
    List<KmsFailure> failed = new ArrayList<>();

    try (KmsKeys keys = keys(main, backup)) {
      assertThat(keys.open(locked, failed::add).keyring().entries()).isEmpty();
    }

    assertThat(failed).singleElement().matches(failure -> !failure.isRefusal());
    assertThat(failed.get(0)).hasMessageContainingAll(main.uri, "no answer");
  }

  @Test
  void aKeyThatWasNotNamedCannotBeUsed() {
    try (KmsKeys keys = keys(main)) {
      assertThatThrownBy(() -> keys.lock(keys.open(locked, failed -> {}), List.of(backup.uri)))
          .hasMessageContaining("not named");
    }
    assertThat(backup.settingsSeen).isEmpty();
  }
}
