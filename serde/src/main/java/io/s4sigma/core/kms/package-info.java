/** Finds the adapter of each KMS key, and locks and opens keyrings through them. */
@NullMarked
package io.s4sigma.core.kms;

import org.jspecify.annotations.NullMarked;
