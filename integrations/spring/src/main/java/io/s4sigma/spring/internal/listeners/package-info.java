/** What stands around a listener, and what becomes of its exceptions. */
@NullMarked
package io.s4sigma.spring.internal.listeners;

import org.jspecify.annotations.NullMarked;
