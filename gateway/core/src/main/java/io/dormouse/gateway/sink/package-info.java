/** Forwards the journal to InfluxDB, MQTT and a webhook, each at its own pace. */
@NullMarked
package io.dormouse.gateway.sink;

import org.jspecify.annotations.NullMarked;
