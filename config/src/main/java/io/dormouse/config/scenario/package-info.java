/** What a simulated site consists of, and what happens to it. All immutable. */
@NullMarked
package io.dormouse.config.scenario;

import org.jspecify.annotations.NullMarked;
