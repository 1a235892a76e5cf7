/** How much of a battery is left, and when it will run out. */
@NullMarked
package io.dormouse.analytics.energy;

import org.jspecify.annotations.NullMarked;
