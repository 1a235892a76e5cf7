/** The field's vocabulary: nodes, what they report, and what can be set on them. All immutable. */
@NullMarked
package io.dormouse.analytics.model;

import org.jspecify.annotations.NullMarked;
