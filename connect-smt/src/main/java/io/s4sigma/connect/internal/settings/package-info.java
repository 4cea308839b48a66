/** The settings of the plugins, their validation, and the classes that they name. Not an API. */
@NullMarked
package io.s4sigma.connect.internal.settings;

import org.jspecify.annotations.NullMarked;
