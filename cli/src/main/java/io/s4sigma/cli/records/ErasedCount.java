package io.s4sigma.cli.records;

import io.s4sigma.core.keys.KeysLease;
import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.settings.Settings;
import java.util.Optional;

/** What this process's readers with these settings find erased from now on, by their metrics. */
public final class ErasedCount implements AutoCloseable {
  private final KeysLease lease;
  private final Meters meters;
  private final long recordsBefore;
  private final long partsBefore;

  public ErasedCount(Settings settings) {
    lease = new KeysLease(settings, unused -> {});
    meters = lease.get().meters;
    recordsBefore = meters.recordsErased.sum();
    partsBefore = meters.fieldsErased.sum();
  }

  /** Empty if nothing was erased. */
  public Optional<String> summary() {
    long records = meters.recordsErased.sum() - recordsBefore;
    long parts = meters.fieldsErased.sum() - partsBefore;
    return records + parts == 0
        ? Optional.empty()
        : Optional.of(
            "erased records passed over: "
                + records
                + (parts == 0 ? "" : "; erased fields and headers: " + parts));
  }

  @Override
  public void close() {
    lease.close();
  }
}
