/** The gateway's settings, one record for each section of the file. */
@NullMarked
package io.dormouse.config.settings;

import org.jspecify.annotations.NullMarked;
