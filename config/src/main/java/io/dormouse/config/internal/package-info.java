/** What the other modules need of the settings' workings. This package is no API. */
@NullMarked
package io.dormouse.config.internal;

import org.jspecify.annotations.NullMarked;
