/** Finds the adapter of each KMS key, and locks and opens keyrings through them. Not an API. */
@NullMarked
package io.s4sigma.core.kms;

import org.jspecify.annotations.NullMarked;
