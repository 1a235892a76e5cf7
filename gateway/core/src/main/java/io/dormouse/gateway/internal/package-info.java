/** What must be public to cross a package, but is no API and may change in any release. */
@NullMarked
package io.dormouse.gateway.internal;

import org.jspecify.annotations.NullMarked;
