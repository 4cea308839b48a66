/** What happens to a named field and its schema, in Connect and the serde alike. Not an API. */
@NullMarked
package io.s4sigma.fields.sealing;

import org.jspecify.annotations.NullMarked;
