/** What our own KMS adapters share. */
@NullMarked
package io.s4sigma.core.kms.adapter;

import org.jspecify.annotations.NullMarked;
