/** One thread and its clock, in real or in virtual time. */
@NullMarked
package io.dormouse.radio.time;

import org.jspecify.annotations.NullMarked;
