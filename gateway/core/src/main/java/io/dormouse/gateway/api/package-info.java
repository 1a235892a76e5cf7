/** The routes by which operations arrive: HTTP, with the console, and MQTT. */
@NullMarked
package io.dormouse.gateway.api;

import org.jspecify.annotations.NullMarked;
