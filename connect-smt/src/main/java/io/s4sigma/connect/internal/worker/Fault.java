package io.s4sigma.connect.internal.worker;

import io.s4sigma.cipher.S4Exception;
import io.s4sigma.core.support.CauseChain;
import io.s4sigma.core.support.Redaction;
import io.s4sigma.fields.sealing.FieldErrors;
import io.s4sigma.kafka.S4SerializationException;
import java.io.EOFException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.nio.BufferUnderflowException;
import java.nio.charset.CharacterCodingException;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.errors.RetriableException;

/** Whose fault a failure on a record is. Whatever is not known here counts as {@link #SETUP}. */
enum Fault {
  /** The record's own: no setting and no key could mend it. */
  RECORD,
  /** The record is not of the kind that the settings describe, and either may be wrong. */
  MISFIT,
  /**
   * The record's own too: it does not say whose it is. So is every record, if s4.person is wrong.
   */
  NO_PERSON,
  /** Something is down, and the same call may succeed later. */
  OUTAGE,
  /** That of the settings, the keyring or the installation. */
  SETUP;

  private static final List<Class<?>> OUTAGES =
      List.of(
          RetriableException.class,
          org.apache.kafka.common.errors.RetriableException.class,
          SocketException.class,
          SocketTimeoutException.class,
          UnknownHostException.class);

  private static final List<Class<?>> BAD_DATA =
      List.of(
          DataException.class,
          SerializationException.class,
          EOFException.class,
          BufferUnderflowException.class,
          CharacterCodingException.class,
          IndexOutOfBoundsException.class,
          NumberFormatException.class);

  /** By name, since these libraries are in the wrapped converter's plugin. */
  private static final Pattern PARSER =
      Pattern.compile("(com\\.fasterxml\\.jackson|org\\.apache\\.avro|com\\.google\\.protobuf)\\.");

  static Fault of(RuntimeException failure) {
    for (Throwable link : CauseChain.of(failure).toList()) {
      if (link instanceof S4SerializationException ours) {
        return ofReason(ours);
      } else if (link instanceof FieldErrors.Misconfigured) {
        return SETUP;
      }
    }
    return failure instanceof DataException ? MISFIT : SETUP;
  }

  private static Fault ofReason(S4SerializationException failure) {
    return switch (failure.reason()) {
      case MALFORMED, TOO_LARGE -> RECORD;
      case NOT_AUTHENTIC -> failure.getCause() instanceof S4Exception cause ? ofTag(cause) : SETUP;
      case NOT_ENCRYPTED, BAD_FIELD -> MISFIT;
      case KEYS_UNAVAILABLE -> OUTAGE;
      case WRAPPED_SERDE -> ofConverter(CauseChain.of(failure.getCause()).toList());
      case NO_PERSON -> NO_PERSON;
      default -> SETUP;
    };
  }

  /** A wrong outer tag is a forgery, or a missing alias. What is not damage is about s4.bind. */
  private static Fault ofTag(S4Exception failure) {
    if (failure.isDamage()) {
      return RECORD;
    }
    return failure.isWrongTag() ? MISFIT : SETUP;
  }

  /** Converters wrap a registry's failures in a DataException too, so each cause counts. */
  private static Fault ofConverter(List<Throwable> causes) {
    if (causes.stream().anyMatch(cause -> isOneOf(OUTAGES, cause))) {
      return OUTAGE;
    }
    return !causes.isEmpty() && causes.stream().allMatch(Fault::isBadData) ? MISFIT : SETUP;
  }

  private static boolean isBadData(Throwable cause) {
    return isOneOf(BAD_DATA, cause) || PARSER.matcher(Redaction.className(cause)).lookingAt();
  }

  private static boolean isOneOf(List<Class<?>> types, Throwable cause) {
    return types.stream().anyMatch(type -> type.isInstance(cause));
  }
}
