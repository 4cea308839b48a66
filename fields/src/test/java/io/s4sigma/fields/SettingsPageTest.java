package io.s4sigma.fields;

import io.s4sigma.core.settings.Definitions;
import io.s4sigma.fields.docs.SettingsTable;
import io.s4sigma.fields.internal.settings.FieldSerdeSettings;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class SettingsPageTest {
  @Test
  void theTableIsThatOfTheDefinitions() throws IOException {
    SettingsTable.check(
        "The field serde", FieldSerdeSettings.definition(), Definitions.all().names(), "");
  }
}
