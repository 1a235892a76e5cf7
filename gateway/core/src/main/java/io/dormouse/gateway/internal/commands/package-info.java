/** Sends each node's pending command until the node has answered. This package is no API. */
@NullMarked
package io.dormouse.gateway.internal.commands;

import org.jspecify.annotations.NullMarked;
