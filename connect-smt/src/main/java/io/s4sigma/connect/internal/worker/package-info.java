/** What a worker does with a failure, and how we keep it from losing a record. Not an API. */
@NullMarked
package io.s4sigma.connect.internal.worker;

import org.jspecify.annotations.NullMarked;
