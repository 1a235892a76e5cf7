/** Puts a link, a coordinator and its dialects together into a radio for the loop. */
@NullMarked
package io.dormouse.gateway.radios;

import org.jspecify.annotations.NullMarked;
