/**
 * The loop: reports in, fleet state, policy, guard, and commands out. One thread owns all of it and
 * is handed its clock, so it runs alike in real and in virtual time.
 */
@NullMarked
package io.dormouse.gateway.loop;

import org.jspecify.annotations.NullMarked;
