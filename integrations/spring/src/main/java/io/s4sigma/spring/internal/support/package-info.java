/** Looks inside Spring's objects, where they have no accessor. */
@NullMarked
package io.s4sigma.spring.internal.support;

import org.jspecify.annotations.NullMarked;
