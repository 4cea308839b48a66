package io.s4sigma.core.settings;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SecretMaskTest {
  @ParameterizedTest
  @ValueSource(strings = {"S4K2-", "S4K3-", "S4K3D-", "S4KR-", "s4kr-"})
  void theStartOfASecretIsHiddenByItsPrefixAlone(String prefix) {
    String start = "b25lb25lb25lb25lb25lb25l";

    assertThat(SecretMask.shown("/etc/" + prefix + start)).isEqualTo(SecretMask.HIDDEN);
    assertThat(SecretMask.shown("/etc/" + start)).contains(start);
  }
}
