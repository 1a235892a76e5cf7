/** The policy auto: the longest battery life that a model of the site finds within the targets. */
@NullMarked
package io.dormouse.analytics.auto;

import org.jspecify.annotations.NullMarked;
