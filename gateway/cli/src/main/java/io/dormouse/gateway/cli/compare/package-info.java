/** Runs policies on a simulated site, and sets the results out as text, CSV and plots. */
@NullMarked
package io.dormouse.gateway.cli.compare;

import org.jspecify.annotations.NullMarked;
