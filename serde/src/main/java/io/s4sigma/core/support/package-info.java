/**
 * Threads, class loaders, rate limits, text files, and exceptions without their messages. Not an
 * API.
 */
@NullMarked
package io.s4sigma.core.support;

import org.jspecify.annotations.NullMarked;
