/** A serializer, a deserializer and a serde that encrypt named fields of JSON and Avro values. */
@NullMarked
package io.s4sigma.fields;

import org.jspecify.annotations.NullMarked;
