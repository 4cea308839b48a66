/** What a listener container does with a record that fails. */
@NullMarked
package io.s4sigma.spring.internal.containers;

import org.jspecify.annotations.NullMarked;
