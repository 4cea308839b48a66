/** What every serde of ours needs to stand around the user's own. Not an API. */
@NullMarked
package io.s4sigma.core.wrapping;

import org.jspecify.annotations.NullMarked;
