package io.s4sigma.core.keys;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.Secret;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

class KeyHistoryTest {
  private final KeyEntry old = new KeyEntry(Secret.random(), true, List.of());
  private final KeyEntry next = new KeyEntry(Secret.random(), true, List.of());

  private static List<Long> ids(String letters) {
    return letters.chars().filter(Character::isLetter).asLongStream().boxed().toList();
  }

  private static void load(KeyHistory history, KeyEntry... keys) {
    history.note(history.read(() -> ""), new Keyring(List.of(keys), null));
  }

  @ParameterizedTest(name = "{2}")
  @CsvFileSource(resources = "/removed-keys.csv")
  void theVersionsOfAKeyringShowWhichKeysWereRemoved(String versions, String gone, String what) {
    RemovedKeys removed = new RemovedKeys();
    for (String version : versions.split(" ", -1)) {
      removed.note(ids(version));
    }

    assertThat(removed.ids()).as(what).containsExactlyInAnyOrderElementsOf(ids(gone));
  }

  @Test
  void aVersionThatOpensLateRemovesNoKeyOfALaterOne() {
    KeyHistory history = KeyHistory.acquire(null);
    KeyHistory.Version slow = history.read(() -> "");
    load(history, old, next);

    history.note(slow, new Keyring(List.of(old), null));

    assertThat(history.removedKeys()).isEmpty();
  }

  @Test
  void onlyTheEarliestRemovalsAreForgotten() {
    RemovedKeys removed = new RemovedKeys();
    removed.note(List.of(-1L));
    removed.note(LongStream.range(0, RemovedKeys.MAX).boxed().toList());
    assertThat(removed.ids()).containsExactly(-1L);

    removed.note(List.of());

    assertThat(removed.ids().size()).isEqualTo(RemovedKeys.MAX);
    assertThat(removed.ids().contains(-1L)).isFalse();
  }

  @Test
  void onlySourcesThatHaveLongBeenUnusedAreForgotten() {
    KeyHistory held = KeyHistory.acquire("held");
    KeyHistory unused = KeyHistory.acquire("unused");
    for (KeyHistory history : List.of(held, unused)) {
      load(history, old);
      load(history, next);
    }
    unused.release();
    for (int i = 0; i < KeyHistory.MAX_UNUSED; i++) {
      KeyHistory other = KeyHistory.acquire(i);
      load(other, old);
      other.release();
    }

    assertThat(KeyHistory.acquire("held").removedKeys()).containsExactly(old.key().id());
    assertThat(KeyHistory.acquire("unused").removedKeys()).isEmpty();
  }
}
