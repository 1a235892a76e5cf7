/** What tests share: real servers on loopback, pseudo-terminals and the reference data. */
@NullMarked
package io.dormouse.testbed;

import org.jspecify.annotations.NullMarked;
