/** The command line: one class a command. */
@NullMarked
package io.dormouse.gateway.cli;

import org.jspecify.annotations.NullMarked;
