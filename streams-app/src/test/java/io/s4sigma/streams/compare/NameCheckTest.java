package io.s4sigma.streams.compare;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.erasure.StoreAdmin;
import io.s4sigma.streams.copy.TestStore;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NameCheckTest {
  @Test
  void anErasureOrANewKeyIsNoFindingAndNoKeyIsMade(@TempDir Path folder) {
    TestStore store = new TestStore(folder.resolve("people.db"));
    byte[] ann = "ann".getBytes(UTF_8);
    PersonalKey first = store.key("ann");
    store.erase(first);

    try (NameCheck check = new NameCheck(Settings.parse(Map.of("s4.person.store", store.url)));
        StoreAdmin admin = StoreAdmin.open(StoreSettings.of(store.url))) {
      assertThat(check.misses(ann, first.id())).isFalse();
      assertThat(admin.counts().live()).isZero();

      long second = store.key("ann").id();
      assertThat(check.misses(ann, first.id())).isFalse();
      assertThat(check.misses(ann, second)).isFalse();
      assertThat(check.misses("bob".getBytes(UTF_8), second)).isTrue();
    }
  }
}
