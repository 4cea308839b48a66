/** What the Avro demo shares with the tests. Not an API. */
@NullMarked
package io.s4sigma.demo.streams.internal;

import org.jspecify.annotations.NullMarked;
