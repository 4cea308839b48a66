package io.s4sigma.core.records;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.Outcome;
import io.s4sigma.cipher.S4Exception;

/** Binds to a header's name, which may come from a record and so be anything. */
final class HeaderName {
  private HeaderName() {}

  static Context bind(Context context, String name) {
    try {
      return context.bindHeader(name);
    } catch (IllegalArgumentException e) {
      throw new S4Exception(
          Outcome.MISCONFIGURED, "A sealed header needs a name, of valid Unicode.");
    }
  }
}
