/** Changes to many nodes, made a few at a time and undone if the field suffers. */
@NullMarked
package io.dormouse.gateway.staged;

import org.jspecify.annotations.NullMarked;
