/** What an operator can ask of a gateway: one set of operations, whatever the route. */
@NullMarked
package io.dormouse.gateway.ops;

import org.jspecify.annotations.NullMarked;
