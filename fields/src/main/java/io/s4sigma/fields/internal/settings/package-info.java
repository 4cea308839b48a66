/** The field serde's settings. */
@NullMarked
package io.s4sigma.fields.internal.settings;

import org.jspecify.annotations.NullMarked;
