package io.s4sigma.core.kms;

import io.s4sigma.core.keyring.LockedKeyring;
import io.s4sigma.core.support.ContextLoader;
import io.s4sigma.core.support.Redaction;
import io.s4sigma.core.support.Replaceable;
import io.s4sigma.core.support.TimedCalls;
import io.s4sigma.kafka.S4Kms;
import io.s4sigma.kafka.S4KmsException;
import java.time.Duration;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Calls the adapter of one KMS key, which may hang, or quote a secret. One thread calls this. */
final class KmsKey implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(KmsKey.class);

  private interface Call {
    byte @Nullable [] on(S4Kms kms) throws Exception;
  }

  private final String uri;
  private final Replaceable<S4Kms> adapter;
  private final TimedCalls calls;

  /** Connects to nothing. Throws a ConfigException. */
  KmsKey(
      String uri,
      Supplier<? extends S4Kms> instances,
      Map<String, String> settings,
      Duration limit) {
    this.uri = uri;
    this.adapter =
        new Replaceable<>(
            "s4sigma-kms-close", () -> configured(instances.get(), settings), this::close);
    this.calls = new TimedCalls("s4sigma-kms-call", limit, adapter::abandon);
    adapter.get();
  }

  private S4Kms configured(S4Kms made, Map<String, String> settings) {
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
      S4Kms kms = adapter.get();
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
          } catch (IncompatibleClassChangeError e) {
            // The JVM words these, and names only classes and their members.
            throw unavailable(
                "Its adapter needs another version of a library than the class path has ("
                    + e
                    + "). Use the versions that the adapter depends on.",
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

  private void close(S4Kms open) {
    try {
      open.close();
    } catch (Exception | LinkageError e) {
      log.warn("The adapter of the KMS key {} failed to close.", uri, Redaction.apply(e, false));
    }
  }

  @Override
  public void close() {
    adapter.close();
  }
}
