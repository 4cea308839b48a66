/** The walkthrough of erasing one person. Not an API. */
@NullMarked
package io.s4sigma.demo.erase;

import org.jspecify.annotations.NullMarked;
