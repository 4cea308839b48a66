/** Whom the adapter trusts, and the certificate that it shows. Not an API. */
@NullMarked
package io.s4sigma.kms.vault.tls;

import org.jspecify.annotations.NullMarked;
