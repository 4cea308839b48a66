/** Looks through a value of any kind without changing it. Not an API. */
@NullMarked
package io.s4sigma.fields.search;

import org.jspecify.annotations.NullMarked;
