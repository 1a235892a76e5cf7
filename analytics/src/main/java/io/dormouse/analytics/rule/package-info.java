/** The published S-MAC schemes, as rules that a gateway runs on reports and can combine. */
@NullMarked
package io.dormouse.analytics.rule;

import org.jspecify.annotations.NullMarked;
