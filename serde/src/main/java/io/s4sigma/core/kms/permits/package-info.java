/** Asks the KMS again and again, in the background, whether a client may go on. Not an API. */
@NullMarked
package io.s4sigma.core.kms.permits;

import org.jspecify.annotations.NullMarked;
