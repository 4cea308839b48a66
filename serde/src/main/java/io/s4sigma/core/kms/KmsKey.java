package io.s4sigma.core.kms;

import io.s4sigma.core.keyring.LockedKeyring;
import io.s4sigma.core.support.ContextLoader;
import io.s4sigma.core.support.Daemons;
import io.s4sigma.core.support.Redaction;
import io.s4sigma.core.support.TimedCalls;
import io.s4sigma.kafka.S4Kms;
import io.s4sigma.kafka.S4KmsException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Calls the adapter of one KMS key, which may hang, or quote a secret. One thread calls this. */
final class KmsKey implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(KmsKey.class);
  private static final Duration TIME_TO_CLOSE = Duration.ofSeconds(5);

  private interface Call {
    byte @Nullable [] on(S4Kms kms) throws Exception;
  }

  private final String uri;
  private final Supplier<? extends S4Kms> instances;
  private final Map<String, String> settings;
  private final TimedCalls calls;
  private final AtomicReference<@Nullable S4Kms> adapter = new AtomicReference<>();
  private volatile boolean closed;

  /** Connects to nothing. Throws a ConfigException. */
  KmsKey(
      String uri,
      Supplier<? extends S4Kms> instances,
      Map<String, String> settings,
      Duration limit) {
    this.uri = uri;
    this.instances = instances;
    this.settings = settings;
    this.calls = new TimedCalls("s4sigma-kms-call", limit, this::abandon);
    adapter();
  }

  private S4Kms adapter() {
    S4Kms held = adapter.get();
    if (held != null) {
      return held;
    }
    S4Kms made = instances.get();
    try {
      invoke(
          made,
          kms -> {
            kms.configure(uri, settings);
            return null;
          });
    } catch (KmsFailure e) {
      close(made);
      throw new ConfigException(e.getMessage());
    }
    adapter.set(made);
    if (closed) {
      abandon();
      throw new IllegalStateException("Its last client has closed.");
    }
    return made;
  }

  byte[] wrap(byte[] dataKey, byte[] associatedData) {
    return call(kms -> kms.wrap(dataKey, associatedData));
  }

  byte[] unwrap(byte[] wrapped, byte[] associatedData) {
    return call(kms -> kms.unwrap(wrapped, associatedData));
  }

  private byte[] call(Call call) {
    try {
      S4Kms kms = adapter();
      return calls.call(() -> checked(invoke(kms, call)));
    } catch (IllegalStateException | ConfigException e) {
      throw unavailable(String.valueOf(e.getMessage()), null);
    }
  }

  private byte[] checked(byte @Nullable [] answer) {
    if (answer == null || answer.length == 0 || answer.length > LockedKeyring.MAX_WRAPPED_BYTES) {
      throw unavailable("Its adapter returned nothing, or more than 8 KiB.", null);
    }
    return answer;
  }

  /** Libraries look their parts up by the thread's class loader. */
  private byte @Nullable [] invoke(S4Kms kms, Call call) {
    return ContextLoader.call(
        kms.getClass().getClassLoader(),
        () -> {
          try {
            return call.on(kms);
          } catch (S4KmsException e) {
            throw e.isRefusal()
                ? new KmsFailure("The KMS key " + uri + " refused. " + e.getMessage(), true, null)
                : unavailable(String.valueOf(e.getMessage()), null);
          } catch (ConfigException e) {
            throw unavailable(String.valueOf(e.getMessage()), null);
          } catch (NoClassDefFoundError e) {
            throw unavailable(
                "Its adapter lacks a class (" + e.getMessage() + "). Add the adapter's libraries.",
                null);
          } catch (Exception | LinkageError e) {
            throw unavailable(
                "Its adapter failed with " + e.getClass().getName() + ".",
                Redaction.apply(e, false));
          }
        });
  }

  private KmsFailure unavailable(String why, @Nullable Throwable cause) {
    return new KmsFailure("Cannot use the KMS key " + uri + ". " + why, false, cause);
  }

  /** An adapter need not be thread-safe, so the next call gets a new one. */
  private void abandon() {
    S4Kms open = adapter.getAndSet(null);
    if (open != null) {
      Daemons.join(Daemons.start("s4sigma-kms-close", () -> close(open)), TIME_TO_CLOSE);
    }
  }

  private void close(S4Kms open) {
    try {
      open.close();
    } catch (Exception | LinkageError e) {
      log.warn("The adapter of the KMS key {} failed to close.", uri, Redaction.apply(e, false));
    }
  }

  @Override
  public void close() {
    closed = true;
    abandon();
  }
}
