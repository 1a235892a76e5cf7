/** The one durable record: telemetry, decisions, alerts and the state that survives a restart. */
@NullMarked
package io.dormouse.gateway.journal;

import org.jspecify.annotations.NullMarked;
