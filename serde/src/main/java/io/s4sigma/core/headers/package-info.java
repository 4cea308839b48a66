/** Seals and opens the named ones among the headers of a record. Not an API. */
@NullMarked
package io.s4sigma.core.headers;

import org.jspecify.annotations.NullMarked;
