/** What is worth waking an operator for, and the patience that keeps alerts from flapping. */
@NullMarked
package io.dormouse.analytics.alert;

import org.jspecify.annotations.NullMarked;
