/**
 * Turns what stock nodes send into values, and refuses what it would have to guess. This package is
 * no API.
 */
@NullMarked
package io.dormouse.radio.internal.payload;

import org.jspecify.annotations.NullMarked;
