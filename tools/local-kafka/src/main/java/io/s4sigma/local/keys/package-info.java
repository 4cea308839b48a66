/** Keyrings that last as long as a demo, a benchmark or a test. Not an API. */
@NullMarked
package io.s4sigma.local.keys;

import org.jspecify.annotations.NullMarked;
