/** The whole gateway on a simulated field, in virtual time. */
@NullMarked
package io.dormouse.gateway.simulation;

import org.jspecify.annotations.NullMarked;
