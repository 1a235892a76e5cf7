/** YAML as a tree of texts that remember where they were written. */
@NullMarked
package io.dormouse.config.yaml;

import org.jspecify.annotations.NullMarked;
