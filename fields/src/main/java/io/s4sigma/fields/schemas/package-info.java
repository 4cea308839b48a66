/** Walks, compares and renames Connect's schemas. Not an API. */
@NullMarked
package io.s4sigma.fields.schemas;

import org.jspecify.annotations.NullMarked;
