/**
 * Whole records, written straight from docs/reference/format.md. No code here is shared with the
 * cipher module, so that each checks the other. Not an API.
 */
@NullMarked
package io.s4sigma.lab.internal.records;

import org.jspecify.annotations.NullMarked;
