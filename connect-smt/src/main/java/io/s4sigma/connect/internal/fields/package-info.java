/** Copies a Connect record's value with its named fields changed. Not an API. */
@NullMarked
package io.s4sigma.connect.internal.fields;

import org.jspecify.annotations.NullMarked;
