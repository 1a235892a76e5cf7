/** What a policy is: a pure step from a fleet snapshot to explained proposals. */
@NullMarked
package io.dormouse.analytics.policy;

import org.jspecify.annotations.NullMarked;
