package io.s4sigma.core.settings;

import static io.s4sigma.core.settings.Definitions.PERSON;
import static io.s4sigma.core.settings.Definitions.PERSON_RECHECK_MS;
import static io.s4sigma.core.settings.Definitions.PERSON_STORE;
import static io.s4sigma.core.settings.Definitions.PERSON_STORE_PASSWORD_FILE;
import static io.s4sigma.core.settings.Definitions.PERSON_STORE_USER;
import static org.apache.kafka.common.config.ConfigDef.Importance.LOW;
import static org.apache.kafka.common.config.ConfigDef.Importance.MEDIUM;
import static org.apache.kafka.common.config.ConfigDef.Type.INT;
import static org.apache.kafka.common.config.ConfigDef.Type.STRING;

import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.LambdaValidator;
import org.apache.kafka.common.config.ConfigDef.Range;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** The part of {@link Definitions} that is about erasure. */
final class PersonDefinitions {
  private static final Pattern LOGIN = Pattern.compile("(?i)password=|//[^/?]*@");

  /** SQLite's other forms can name a database in memory, or one that is never locked. */
  private static final Pattern URL =
      Pattern.compile("jdbc:sqlite:(?!file:|:)[^?\\p{Cntrl}]+|jdbc:postgresql://\\S+");

  /** The database's errors would show it. */
  private static final ConfigDef.Validator NO_KEY =
      LambdaValidator.with(
          (name, value) -> {
            if (value != null && SecretMask.looksLikeKey(value.toString())) {
              throw new ConfigException(name, SecretMask.HIDDEN, "Give no secret here.");
            }
          },
          () -> "text");

  private PersonDefinitions() {}

  static void define(ConfigDef settings) {
    settings
        .define(
            PERSON,
            STRING,
            null,
            LambdaValidator.with(
                (name, value) -> PersonSetting.parse(value),
                () -> "[key, header:NAME, field:PATH, none]"),
            MEDIUM,
            "Where a writer finds whose record it has. The record is sealed under that person's key,"
                + " and refused if it names nobody. `key` needs `S4KeySerializer`, and `field:PATH`"
                + " encrypted fields. A writer that has a store must set this, if only to `none`.")
        .define(
            PERSON_STORE,
            STRING,
            null,
            LambdaValidator.with(
                (name, value) -> checkUrl(value),
                () -> "[jdbc:sqlite:PATH, jdbc:postgresql://...]"),
            MEDIUM,
            "The URL of the store of personal keys that `s4 people init` made. It needs the jar"
                + " `s4sigma-erasure`, and a consumer needs `S4ConsumerInterceptor` as its first"
                + " interceptor.")
        .define(PERSON_STORE_USER, STRING, null, NO_KEY, LOW, "The user for a store in PostgreSQL.")
        .define(
            PERSON_STORE_PASSWORD_FILE,
            STRING,
            null,
            NO_KEY,
            LOW,
            "A file with that user's password. It is read again for each connection.")
        .define(
            PERSON_RECHECK_MS,
            INT,
            60_000,
            Range.atLeast(100),
            LOW,
            "How long an erasure may take to reach this client, in milliseconds, and so how long it"
                + " goes on without the store. The store's own limit holds if that is shorter.");
  }

  private static void checkUrl(@Nullable Object value) {
    if (value == null) {
      return;
    }
    if (LOGIN.matcher(value.toString()).find()) {
      throw new ConfigException(
          PERSON_STORE,
          "(not shown)",
          "URLs show in logs, so this one may hold no login. Use %s and %s."
              .formatted(PERSON_STORE_USER, PERSON_STORE_PASSWORD_FILE));
    }
    if (!URL.matcher(value.toString()).matches()) {
      throw new ConfigException(
          PERSON_STORE,
          "(not shown)",
          "Give jdbc:sqlite:PATH with a plain path, or jdbc:postgresql://HOST:PORT/DATABASE.");
    }
  }
}
