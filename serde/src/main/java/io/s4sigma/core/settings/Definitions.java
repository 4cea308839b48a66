package io.s4sigma.core.settings;

import static org.apache.kafka.common.config.ConfigDef.Importance.HIGH;
import static org.apache.kafka.common.config.ConfigDef.Importance.LOW;
import static org.apache.kafka.common.config.ConfigDef.Importance.MEDIUM;
import static org.apache.kafka.common.config.ConfigDef.Type.CLASS;
import static org.apache.kafka.common.config.ConfigDef.Type.INT;
import static org.apache.kafka.common.config.ConfigDef.Type.LIST;
import static org.apache.kafka.common.config.ConfigDef.Type.LONG;
import static org.apache.kafka.common.config.ConfigDef.Type.PASSWORD;
import static org.apache.kafka.common.config.ConfigDef.Type.STRING;

import io.s4sigma.core.keyring.TopicPattern;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.LambdaValidator;
import org.apache.kafka.common.config.ConfigDef.Range;

/** The one definition of each setting. The settings reference is generated from it. */
public final class Definitions {
  public static final String KEY = "s4.key";
  public static final String KEYRING_PATH = "s4.keyring.path";
  public static final String KEYRING = "s4.keyring";
  public static final String KEY_PROVIDER = "s4.key.provider";
  public static final String KEY_PROVIDER_PREFIX = KEY_PROVIDER + ".";
  public static final String RELOAD_MS = "s4.keyring.reload.ms";
  public static final String KMS_PREFIX = "s4.kms.";
  public static final String KMS_KEYS = "s4.kms.keys";
  public static final String KMS_RECHECK_MS = "s4.kms.recheck.ms";
  public static final String KMS_MAX_OUTAGE_MS = "s4.kms.max.outage.ms";
  public static final String SERIALIZER = "s4.serializer";
  public static final String DESERIALIZER = "s4.deserializer";
  public static final String RECORD_KEY_SERIALIZER = "s4.record.key.serializer";
  public static final String RECORD_KEY_DESERIALIZER = "s4.record.key.deserializer";
  public static final String WRAPPED_ERRORS = "s4.wrapped.errors";
  public static final String SYNC_INTERVAL = "s4.sync.interval";
  public static final String UNSYNCHRONIZED = "s4.unsynchronized";
  public static final String LOOKBACK_RECORDS = "s4.lookback.records";
  public static final String PLAINTEXT = "s4.plaintext";
  public static final String PLAIN_TOPICS = "s4.plain.topics";
  public static final String FORGED_KEYS = "s4.forged.keys";
  public static final String BIND = "s4.bind";
  public static final String HEADERS = "s4.headers";
  public static final String TOPIC_ALIASES = "s4.topic.aliases";
  public static final String SCHEMA_PREFIX = "s4.schema.prefix";
  public static final String COMPRESSION = "s4.compression";
  public static final String ORDER = "s4.order";
  public static final String PERSON = "s4.person";
  public static final String PERSON_STORE = "s4.person.store";
  public static final String PERSON_STORE_USER = "s4.person.store.user";
  public static final String PERSON_STORE_PASSWORD_FILE = "s4.person.store.password.file";
  public static final String PERSON_RECHECK_MS = "s4.person.recheck.ms";

  /** What writers and readers need to use a store of personal keys. */
  public static final List<String> PERSON_STORE_SETTINGS =
      List.of(PERSON_STORE, PERSON_STORE_USER, PERSON_STORE_PASSWORD_FILE, PERSON_RECHECK_MS);

  /** The module {@code fields} defines this, and all whose names start with it. */
  public static final String FIELDS = "s4.fields";

  /** The names under these are for a key provider or a KMS adapter to check. */
  public static final List<String> PLUGIN_PREFIXES = List.of(KEY_PROVIDER_PREFIX, KMS_PREFIX);

  /** The settings that a value serializer makes no use of. */
  public static final Set<String> NOT_FOR_WRITERS =
      Set.of(
          RECORD_KEY_SERIALIZER,
          RECORD_KEY_DESERIALIZER,
          LOOKBACK_RECORDS,
          DESERIALIZER,
          HeaderTrust.CONFLUENT_SETTING,
          HeaderTrust.APICURIO_SETTING,
          HeaderTrust.SPRING_SETTING,
          UNSYNCHRONIZED,
          PLAINTEXT,
          FORGED_KEYS,
          ORDER);

  /** The settings that a value deserializer makes no use of. */
  public static final Set<String> NOT_FOR_READERS =
      Set.of(
          RECORD_KEY_SERIALIZER,
          RECORD_KEY_DESERIALIZER,
          LOOKBACK_RECORDS,
          SERIALIZER,
          SYNC_INTERVAL,
          COMPRESSION,
          SCHEMA_PREFIX,
          PERSON);

  /** The settings that a serializer of record keys makes no use of. */
  public static final Set<String> NOT_FOR_KEY_WRITERS =
      union(
          NOT_FOR_WRITERS,
          NOT_FOR_READERS,
          Set.of(BIND, HEADERS, PLAIN_TOPICS),
          Set.copyOf(PERSON_STORE_SETTINGS));

  /** The settings that a deserializer of record keys makes no use of. */
  public static final Set<String> NOT_FOR_KEY_READERS =
      union(NOT_FOR_READERS, Set.of(DESERIALIZER, UNSYNCHRONIZED, ORDER));

  private Definitions() {}

  @SafeVarargs
  private static Set<String> union(Set<String>... sets) {
    Set<String> all = new HashSet<>();
    for (Set<String> set : sets) {
      all.addAll(set);
    }
    return Set.copyOf(all);
  }

  /** A new definition of the serde's settings. */
  public static ConfigDef all() {
    ConfigDef settings = new ConfigDef();
    defineKeys(settings);
    defineWrapping(settings);
    defineRecords(settings);
    PersonDefinitions.define(settings);
    defineSynchronization(settings);
    return settings;
  }

  /** A new definition of the named settings, for a module that adds its own. */
  public static ConfigDef only(Collection<String> names) {
    ConfigDef some = new ConfigDef();
    all().configKeys().values().stream()
        .filter(key -> names.contains(key.name))
        .forEach(some::define);
    return some;
  }

  private static void defineKeys(ConfigDef settings) {
    settings
        .define(
            KEYRING_PATH,
            STRING,
            null,
            HIGH,
            "A keyring file, as made by `s4 keys new`. Set exactly one of this, `s4.key`,"
                + " `s4.keyring` and `s4.key.provider`.")
        .define(
            KEY,
            PASSWORD,
            null,
            HIGH,
            "One key for all topics: 32 random bytes in Base64. Put `S4K3-` in front for format 3, or `S4K2-` for format 2. Without either, it is a key for format 1.")
        .define(
            KEYRING,
            PASSWORD,
            null,
            MEDIUM,
            "The text of a keyring, usually from a ConfigProvider. A `;` may stand for a line break.")
        .define(
            KEY_PROVIDER,
            CLASS,
            null,
            MEDIUM,
            "A class that implements `S4KeyProvider`. It gets the settings under"
                + " `s4.key.provider.`, without that prefix.")
        .define(
            RELOAD_MS,
            INT,
            5000,
            Range.atLeast(10),
            LOW,
            "How often the keyring file or the provider is read again, in milliseconds.")
        .define(
            KMS_KEYS,
            LIST,
            "",
            HIGH,
            "The URIs of the KMS keys that may open the keyring, with commas between them, in the"
                + " order to try. No other is contacted, and a keyring that is not locked is"
                + " refused. Each service has its own settings under `s4.kms.`.")
        .define(
            KMS_RECHECK_MS,
            INT,
            300_000,
            Range.atLeast(100),
            LOW,
            "How often the KMS is asked again, in milliseconds, and so how long a revoked client"
                + " goes on.")
        .define(
            KMS_MAX_OUTAGE_MS,
            LONG,
            null,
            unsetOr(Range.atLeast(100)),
            LOW,
            "How long a client goes on without a yes from the KMS, in milliseconds. Records then"
                + " fail as `keys-unavailable` until the next yes. It may not be below"
                + " `s4.kms.recheck.ms`. Without it, there is no limit.");
  }

  private static ConfigDef.Validator unsetOr(Range range) {
    return LambdaValidator.with(
        (name, value) -> {
          if (value != null) {
            range.ensureValid(name, value);
          }
        },
        range::toString);
  }

  private static void defineWrapping(ConfigDef settings) {
    settings
        .define(
            SERIALIZER,
            CLASS,
            null,
            HIGH,
            "The serializer whose output is encrypted. It gets every setting but ours. Without"
                + " one, values are byte arrays.")
        .define(
            DESERIALIZER,
            CLASS,
            null,
            HIGH,
            "The deserializer that reads the decrypted bytes. It gets every setting but ours."
                + " Without one, values are byte arrays.")
        .define(
            RECORD_KEY_SERIALIZER,
            CLASS,
            null,
            LOW,
            "The serializer that `S4KeySerializer` or `S4KeySerde` wraps. Without one, record keys are"
                + " byte arrays.")
        .define(
            RECORD_KEY_DESERIALIZER,
            CLASS,
            null,
            LOW,
            "The deserializer that `S4KeyDeserializer` or `S4KeySerde` wraps. Without one, record keys"
                + " are byte arrays.")
        .define(
            WRAPPED_ERRORS,
            STRING,
            "redact",
            new OneOf("redact", "show"),
            LOW,
            "Whether to hide the messages of exceptions from a wrapped serde, a converter or a key"
                + " provider, which can quote plaintext or secrets. Classes and stacks are kept.");
  }

  private static void defineRecords(ConfigDef settings) {
    settings
        .define(
            PLAIN_TOPICS,
            LIST,
            "",
            new EachItem(
                TopicPattern::isValid,
                "[PATTERN, ...]",
                "Give topic names with commas between them. A * stands for any run of characters."),
            HIGH,
            "The topics that are not encrypted, as patterns such as `clicks,metrics-*`. There a"
                + " writer sends plaintext, and a reader takes both kinds of value, so anyone who"
                + " can write to one can forge them.")
        .define(
            BIND,
            LIST,
            "",
            new BindValidator(),
            MEDIUM,
            "What a value is bound to, so that it is refused anywhere else. A writer binds whole"
                + " values to their topic unless this is `none`, except in Streams and `S4Encrypt`."
                + " A reader refuses records that lack a binding which it names. `key` needs"
                + " `S4KeySerializer` and `S4KeyDeserializer`.")
        .define(
            HEADERS,
            LIST,
            "",
            new EachItem(
                name -> !name.contains("*") && !SecretMask.looksLikeKey(name),
                "[NAME, ...]",
                "Give the exact names of headers, with commas between them. A * is no pattern here."),
            MEDIUM,
            "The names of the headers whose values are sealed and opened. Case matters. A reader"
                + " refuses one that is not sealed. It needs a format-3 key, `S4KeySerializer` and"
                + " `S4KeyDeserializer`. Streams refuses it.")
        .define(
            TOPIC_ALIASES,
            LIST,
            "",
            new TopicAliases(),
            LOW,
            "Tells a reader the name that a renamed or copied topic had when it was written, as in"
                + " `orders-dead=orders`. Writers and readers also find a record-key secret under it.")
        .define(
            FORGED_KEYS,
            LIST,
            "",
            new EachItem(
                Pattern.compile("\\p{XDigit}{16}|\\*").asMatchPredicate(),
                "[KEY_ID or *, ...]",
                "Give key ids of 16 hex digits, as the error shows them, or *."),
            LOW,
            "Key ids that a reader is not to wait for. A record under one of them that it cannot"
                + " open fails as `not-authentic`, in place of `unknown-key`. `*` stands for all ids,"
                + " and for format versions that this release does not know.")
        .define(
            PLAINTEXT,
            STRING,
            "reject",
            new OneOf("reject", "accept"),
            MEDIUM,
            "What a reader does with an unencrypted value. `accept` takes it on every topic, so that"
                + " anyone who can write to one can forge values, and is refused beside a binding in"
                + " `s4.bind`. Prefer `s4.plain.topics`.")
        .define(
            SCHEMA_PREFIX,
            STRING,
            "encrypt",
            new OneOf("encrypt", "clear"),
            LOW,
            "`clear` leaves Confluent's five framing bytes, with the schema id, readable and"
                + " authenticated. Readers need no setting.")
        .define(
            COMPRESSION,
            STRING,
            "auto",
            new OneOf("auto", "zstd", "none"),
            MEDIUM,
            "Whether a writer compresses each value before it encrypts it, which leaks through sizes."
                + " `auto` does so if its key has a dictionary, and `zstd` under any key of format 2 or 3."
                + " Fields are never compressed. Readers need no setting.")
        .define(
            ORDER,
            STRING,
            "report",
            new OneOf("report", "ignore"),
            LOW,
            "Whether `S4ConsumerInterceptor` logs and counts gaps, replays and swaps.");
  }

  private static void defineSynchronization(ConfigDef settings) {
    settings
        .define(
            SYNC_INTERVAL,
            INT,
            1,
            Range.atLeast(0),
            MEDIUM,
            "1 puts a window on every record, and only that promises no loss. Stream mode puts one"
                + " on every Nth record, or with 0 on a session's first: a failed send or a deletion"
                + " can then make acknowledged records unreadable for good."
                + " Do not use it on compacted topics, with share groups or for Connect sinks.")
        .define(
            UNSYNCHRONIZED,
            STRING,
            "fail",
            new OneOf("fail", "skip"),
            MEDIUM,
            "What a consumer does with a stream-mode record that it cannot read yet. `skip` leaves"
                + " it out of the poll and counts it, and needs `S4ConsumerInterceptor` as the first"
                + " interceptor.")
        .define(
            LOOKBACK_RECORDS,
            INT,
            10_000,
            Range.atLeast(1),
            LOW,
            "How many offsets of a partition a look-back reads.");
  }
}
