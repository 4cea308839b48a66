/**
 * Which partition a record goes to, and looking at every record key in bounded memory. Not an API.
 */
@NullMarked
package io.s4sigma.streams.placement;

import org.jspecify.annotations.NullMarked;
