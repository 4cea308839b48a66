package io.s4sigma.kms.vault;

/** An error as Vault would send it. */
final class StandInException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  final int status;

  StandInException(int status, String message) {
    super(message);
    this.status = status;
  }

  static StandInException denied() {
    return new StandInException(403, "1 error occurred:\n\t* permission denied\n\n");
  }
}
