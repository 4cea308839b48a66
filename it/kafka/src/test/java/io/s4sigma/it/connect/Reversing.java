package io.s4sigma.it.connect;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.storage.Converter;

/** A converter from another plugin. Like many real ones, it relies on the thread's class loader. */
public final class Reversing implements Converter {
  @Override
  public void configure(Map<String, ?> settings, boolean isKey) {
    requireOwnLoader();
  }

  @Override
  public byte[] fromConnectData(String topic, Schema schema, Object value) {
    return reverse((String) value).getBytes(UTF_8);
  }

  @Override
  public SchemaAndValue toConnectData(String topic, byte[] value) {
    return new SchemaAndValue(Schema.STRING_SCHEMA, reverse(new String(value, UTF_8)));
  }

  private static String reverse(String text) {
    requireOwnLoader();
    return new StringBuilder(text).reverse().toString();
  }

  private static void requireOwnLoader() {
    if (!Reversing.class.getClassLoader().equals(Thread.currentThread().getContextClassLoader())) {
      throw new IllegalStateException("The thread has another plugin's class loader.");
    }
  }
}
