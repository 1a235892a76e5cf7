/** Keeps battery histories and alerts for the loop, on its thread, and across restarts. */
@NullMarked
package io.dormouse.gateway.watch;

import org.jspecify.annotations.NullMarked;
