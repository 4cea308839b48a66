/** Changes the named fields of Avro records. Only this package needs Avro. Not an API. */
@NullMarked
package io.s4sigma.fields.internal.avro;

import org.jspecify.annotations.NullMarked;
