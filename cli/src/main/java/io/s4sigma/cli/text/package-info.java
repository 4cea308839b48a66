/**
 * The text that commands read and write: lines, files of settings or secrets, tables and JSON. Not
 * an API.
 */
@NullMarked
package io.s4sigma.cli.text;

import org.jspecify.annotations.NullMarked;
