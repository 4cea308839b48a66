package io.s4sigma.fields.internal.avro;

import io.s4sigma.fields.search.ObjectSearch;
import io.s4sigma.fields.search.Search;
import java.nio.ByteBuffer;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericFixed;
import org.apache.avro.generic.IndexedRecord;
import org.apache.avro.util.Utf8;
import org.jspecify.annotations.Nullable;

/** Searches Avro's records too. Its own strings are found as their bytes. */
class AvroSearch extends ObjectSearch {
  AvroSearch(@Nullable Object root) {
    super(root);
  }

  /** What stands for a field's value. */
  protected @Nullable Object member(Schema declared, @Nullable Object value) {
    return value;
  }

  @Override
  protected void visitOther(Object value, Search search, int depth) {
    if (value instanceof Utf8 text) {
      search.found(ByteBuffer.wrap(text.getBytes(), 0, text.getByteLength()));
    } else if (value instanceof IndexedRecord record) {
      for (Schema.Field field : record.getSchema().getFields()) {
        Search inner = search.inside(field.name(), field.aliases());
        if (inner != null) {
          visit(member(field.schema(), record.get(field.pos())), inner, depth + 1);
        }
      }
    } else {
      search.found(value instanceof GenericFixed fixed ? fixed.bytes() : value);
    }
  }
}
