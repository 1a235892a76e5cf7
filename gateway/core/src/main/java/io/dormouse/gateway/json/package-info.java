/** The one JSON dialect of the API, MQTT and stored state. */
@NullMarked
package io.dormouse.gateway.json;

import org.jspecify.annotations.NullMarked;
