/** The Connect demo, and the real workers that it and the tests run. Not an API. */
@NullMarked
package io.s4sigma.demo.connect;

import org.jspecify.annotations.NullMarked;
