package io.s4sigma.spring.internal.serdes;

import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;
import org.springframework.core.log.LogAccessor;
import org.springframework.kafka.support.serializer.DeserializationException;
import org.springframework.kafka.support.serializer.SerializationUtils;

/**
 * Takes back the failure that an ErrorHandlingDeserializer has turned into a header. Inside our
 * deserializer, that header holds the decrypted bytes.
 */
public enum Swallowed {
  KEY("springDeserializerExceptionKey"),
  VALUE("springDeserializerExceptionValue");

  private static final LogAccessor LOG = new LogAccessor(Swallowed.class);

  private final String header;

  Swallowed(String header) {
    this.header = header;
  }

  public void clear(Headers headers) {
    if (headers.lastHeader(header) != null) { // Those of a record that was sent are read-only.
      headers.remove(header);
    }
  }

  @Nullable Exception take(Headers headers) {
    Header found = headers.lastHeader(header);
    if (found == null) {
      return null;
    }
    clear(headers);
    DeserializationException failure =
        SerializationUtils.byteArrayToDeserializationException(LOG, found);
    return failure != null && failure.getCause() instanceof Exception cause
        ? cause
        : new IllegalStateException("Spring could not restore the deserializer's exception.");
  }
}
