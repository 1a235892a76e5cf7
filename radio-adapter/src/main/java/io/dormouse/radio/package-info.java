/**
 * The three seams of the radio side: a {@link io.dormouse.radio.ByteLink} carries bytes, a {@link
 * io.dormouse.radio.Coordinator} frames, and a {@link io.dormouse.radio.Dialect} meaning.
 *
 * <p>All three are called on, and call back on, the thread of the scheduler that they are given.
 * None of them blocks it.
 */
@NullMarked
package io.dormouse.radio;

import org.jspecify.annotations.NullMarked;
