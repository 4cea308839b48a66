package io.s4sigma.erasure;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.core.people.StoreSettings;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.postgresql.Driver;

/** Connects to nothing. The tests on a real server are in it/kafka. */
class PostgresTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      value = {
        "db.example.com/people verify-full",
        "localhost.example.com/people verify-full",
        "127.0.0.1.example.com/people verify-full",
        "localhost,db.example.com/people verify-full",
        "localhost/people?host=db.example.com verify-full",
        "db.example.com/people?sslmode=require require",
        "127.0.0.1:5432/people prefer",
        "localhost,[::1]:5433/people prefer"
      })
  void onlyTheLoopbackOrTheUrlTurnsVerifiedTlsOff(String rest, String mode) {
    StoreSettings settings = StoreSettings.of("jdbc:postgresql://" + rest);

    assertThat(
            Driver.parseURL(settings.url(), new Postgres(settings, false).options())
                .getProperty("sslmode", "prefer"))
        .isEqualTo(mode);
  }
}
