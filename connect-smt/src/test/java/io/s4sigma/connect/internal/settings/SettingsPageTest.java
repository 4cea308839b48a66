package io.s4sigma.connect.internal.settings;

import io.s4sigma.fields.docs.SettingsTable;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class SettingsPageTest {
  @Test
  void theTableIsThatOfTheDefinitions() throws IOException {
    SettingsTable.check(
        "Connect",
        ConnectDefinitions.all(ConnectSettings.Role.VALUES),
        ConnectDefinitions.SHARED,
        "These mean [the same as in the serde](#the-serde): `"
            + String.join("`, `", ConnectDefinitions.SHARED)
            + "`.\n\n");
  }
}
