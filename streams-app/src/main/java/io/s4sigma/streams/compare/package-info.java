/** What the records of an input and of its copy hold, whichever is encrypted. Not an API. */
@NullMarked
package io.s4sigma.streams.compare;

import org.jspecify.annotations.NullMarked;
