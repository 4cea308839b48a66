/** The KMS adapter for AWS KMS. */
@NullMarked
package io.s4sigma.kms.aws;

import org.jspecify.annotations.NullMarked;
