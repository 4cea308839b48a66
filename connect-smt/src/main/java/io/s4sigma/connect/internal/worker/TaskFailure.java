package io.s4sigma.connect.internal.worker;

/**
 * Fails a task at a record. A worker may tolerate any Exception, but at an Error it commits nothing
 * past the record, writes no dead letter, and ends that task alone.
 */
public final class TaskFailure extends Error {
  private static final long serialVersionUID = 1L;

  TaskFailure(String message, Throwable cause) {
    super(message, cause);
  }
}
