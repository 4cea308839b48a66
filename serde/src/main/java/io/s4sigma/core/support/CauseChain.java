package io.s4sigma.core.support;

import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Looks through an exception and its causes, outermost first. */
public final class CauseChain {
  /** A chain can be a loop. */
  private static final int MAX_CAUSES = 32;

  private CauseChain() {}

  public static Stream<Throwable> of(@Nullable Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause).limit(MAX_CAUSES);
  }

  public static <T> @Nullable T find(@Nullable Throwable failure, Class<T> kind) {
    return of(failure).filter(kind::isInstance).map(kind::cast).findFirst().orElse(null);
  }
}
