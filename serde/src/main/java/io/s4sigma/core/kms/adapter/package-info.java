/** What our own KMS adapters share. Not an API. */
@NullMarked
package io.s4sigma.core.kms.adapter;

import org.jspecify.annotations.NullMarked;
