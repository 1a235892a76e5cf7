/** All use of Kura's services. Its API is not published for builds, so this is by reflection. */
@NullMarked
package io.dormouse.gateway.kura.host;

import org.jspecify.annotations.NullMarked;
