/** Tells without a key whether the named fields are sealed. Not an API. */
@NullMarked
package io.s4sigma.fields.audit;

import org.jspecify.annotations.NullMarked;
