/** The gateway as its hosts see it: start it with settings, give it new ones, and close it. */
@NullMarked
package io.dormouse.gateway;

import org.jspecify.annotations.NullMarked;
