/** The walkthrough of encrypted fields. Not an API. */
@NullMarked
package io.s4sigma.demo.fields;

import org.jspecify.annotations.NullMarked;
