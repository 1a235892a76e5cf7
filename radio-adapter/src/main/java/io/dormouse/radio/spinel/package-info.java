/** An OpenThread radio co-processor (RCP) as the coordinator, spoken to in Spinel. */
@NullMarked
package io.dormouse.radio.spinel;

import org.jspecify.annotations.NullMarked;
