package io.s4sigma.core.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class CountedRegistryTest {
  private final List<Object> retired = new ArrayList<>();
  private final CountedRegistry<String, Object> registry =
      new CountedRegistry<>(settings -> new Object(), retired::add);

  @Test
  void onlyUsersWithEqualSettingsShare() {
    assertThat(registry.acquire("a"))
        .isSameAs(registry.acquire("a"))
        .isNotSameAs(registry.acquire("b"));
  }

  @Test
  void theLastUserEndsItAndTheNextGetsANewOne() {
    Object shared = registry.acquire("a");
    registry.acquire("a");

    assertThat(registry.release(shared)).isFalse();
    assertThat(retired).isEmpty();
    assertThat(registry.release(shared)).isTrue();
    assertThat(retired).containsExactly(shared);
    assertThat(registry.acquire("a")).isNotSameAs(shared);
  }
}
