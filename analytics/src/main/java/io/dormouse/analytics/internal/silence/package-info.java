/** Judges the silence of nodes, for alerts, rollouts and tuning alike. This package is no API. */
@NullMarked
package io.dormouse.analytics.internal.silence;

import org.jspecify.annotations.NullMarked;
