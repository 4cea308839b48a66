/** Changes the named fields in JSON text, and leaves its other bytes alone. Not an API. */
@NullMarked
package io.s4sigma.fields.internal.json;

import org.jspecify.annotations.NullMarked;
