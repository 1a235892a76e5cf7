/** Runs the gateway as an OSGi component, configured through ConfigAdmin or Kura's form. */
@NullMarked
package io.dormouse.gateway.kura;

import org.jspecify.annotations.NullMarked;
