/**
 * The fleet's state: its nodes, their ledgers and pins, and the one guarded way to change them.
 * {@code ControlLoop} joins it to tuning and to the sending of commands. One thread owns it all.
 */
@NullMarked
package io.dormouse.gateway.loop;

import org.jspecify.annotations.NullMarked;
