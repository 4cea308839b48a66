package io.s4sigma.erasure;

import static io.s4sigma.core.settings.Definitions.PERSON_STORE_PASSWORD_FILE;

import io.s4sigma.core.kms.adapter.CredentialFile;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.core.support.CauseChain;
import io.s4sigma.kafka.S4KmsException;
import java.io.FileNotFoundException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Properties;
import java.util.regex.Pattern;
import org.postgresql.Driver;
import org.postgresql.PGProperty;

/** A store on a PostgreSQL server. The URL's own options outrank those that are set here. */
final class Postgres implements Dialect {
  private static final Pattern LOOPBACK = Pattern.compile("localhost|127([.]\\d+){3}|\\[::1]");

  private final StoreSettings settings;
  private final boolean administers;

  Postgres(StoreSettings settings, boolean administers) {
    this.settings = settings;
    this.administers = administers;
  }

  @Override
  public Connection connect() throws SQLException {
    // Not through DriverManager, which does not see into a Connect plugin.
    Connection connection = new Driver().connect(settings.url(), options());
    try (Statement statement = connection.createStatement();
        ResultSet standby =
            statement.executeQuery(
                """
                SELECT pg_is_in_recovery(), CASE WHEN current_setting('synchronous_commit') = 'off'
                  THEN set_config('synchronous_commit', 'on', false) END""")) {
      if (standby.next() && standby.getBoolean(1)) {
        throw Dialect.problem(
            settings,
            true,
            "is a standby, which may be late to hear of an erasure. Name the primary, or all the"
                + " servers and targetServerType=primary.");
      }
      return connection;
    } catch (SQLException | RuntimeException e) {
      connection.close();
      throw e;
    }
  }

  Properties options() {
    Properties url = Driver.parseURL(settings.url(), null);
    if (url == null) {
      throw Dialect.problem(
          settings, false, "has a bad URL. Give jdbc:postgresql://HOST:PORT/DATABASE.");
    }
    Properties options = new Properties();
    int seconds = (int) PATIENCE.toSeconds();
    PGProperty.CONNECT_TIMEOUT.set(options, seconds);
    PGProperty.LOGIN_TIMEOUT.set(options, seconds);
    PGProperty.SOCKET_TIMEOUT.set(options, administers ? 0 : seconds);
    PGProperty.TCP_KEEP_ALIVE.set(options, true);
    PGProperty.APPLICATION_NAME.set(options, "s4sigma");
    // An error's detail quotes the row.
    PGProperty.LOG_SERVER_ERROR_DETAIL.set(options, false);
    if (!Arrays.stream(url.getProperty(PGProperty.PG_HOST.getName(), "").split(","))
        .allMatch(LOOPBACK.asMatchPredicate())) {
      // Whoever is on the path could otherwise keep the keys, or fake an erasure.
      PGProperty.SSL_MODE.set(options, "verify-full");
    }
    if (!settings.user().isEmpty()) {
      PGProperty.USER.set(options, settings.user());
    }
    if (!settings.passwordFile().isEmpty()) {
      PGProperty.PASSWORD.set(options, password());
    }
    return options;
  }

  private String password() {
    try {
      return CredentialFile.read(Path.of(settings.passwordFile()), PERSON_STORE_PASSWORD_FILE);
    } catch (S4KmsException e) {
      throw new StoreException(false, String.valueOf(e.getMessage()));
    }
  }

  @Override
  public void prepare() {}

  @Override
  public boolean missesReplacement() {
    return false;
  }

  @Override
  public String bytesType() {
    return "BYTEA";
  }

  @Override
  public String serialType() {
    return "BIGINT GENERATED ALWAYS AS IDENTITY";
  }

  /** ANALYZE would keep a sample of each column's values. */
  @Override
  public List<String> precautions() {
    return List.of(
        "ALTER TABLE s4_people ALTER secret SET STATISTICS 0, ALTER digest SET STATISTICS 0");
  }

  /** Only a rewrite would do it, which needs the tables' owner and stops every client. */
  @Override
  public void scrub(Connection connection) {}

  @Override
  public StoreException explain(SQLException failure) {
    String state = Objects.requireNonNullElse(failure.getSQLState(), "");
    String said = String.valueOf(failure.getMessage()).lines().findFirst().orElse("");
    if (state.equals("42P01")) {
      return Dialect.problem(settings, false, NO_TABLES);
    } else if (state.equals("42501")) {
      return Dialect.problem(
          settings, false, "refuses this user. Give it the grants for its role. " + said);
    } else if (distrustsServer(failure)) {
      return Dialect.problem(
          settings,
          false,
          "could not be verified. Name its CA with ?sslrootcert=FILE, and a host that is in its certificate. "
              + said);
    } else if (state.startsWith("28") || state.equals("3D000") || state.equals("08004")) {
      return Dialect.problem(
          settings,
          false,
          "refuses the connection. Check the URL, the user, the password and TLS. " + said);
    }
    return Dialect.problem(settings, true, "does not answer: " + said);
  }

  /** The driver gives these the state of a broken connection. */
  private static boolean distrustsServer(SQLException failure) {
    return CauseChain.of(failure)
            .anyMatch(
                it -> it instanceof GeneralSecurityException || it instanceof FileNotFoundException)
        || String.valueOf(failure.getMessage()).contains("could not be verified");
  }
}
