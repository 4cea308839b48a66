package io.s4sigma.streams.compare;

import io.s4sigma.streams.job.Connection;

/** The two sides of a comparison, whichever of them is encrypted. */
public final class RecordComparer implements AutoCloseable {
  // One opener each, since a mirror holds the same sessions as its source.
  public final Side inputs;
  public final Side copies;
  private final NameCheck nameCheck;

  public RecordComparer(Connection connection) {
    nameCheck = new NameCheck(connection.s4());
    inputs = new Side(connection, null);
    copies = new Side(connection, nameCheck);
  }

  @Override
  public void close() {
    inputs.close();
    copies.close();
    nameCheck.close();
  }
}
