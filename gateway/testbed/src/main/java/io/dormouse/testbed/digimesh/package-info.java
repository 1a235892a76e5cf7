/**
 * A simulated DigiMesh network in synchronous sleep, after Digi's user guides. It shares no code
 * with the product, not even the frame codec, and it lets a careless host strand its nodes.
 */
@NullMarked
package io.dormouse.testbed.digimesh;

import org.jspecify.annotations.NullMarked;
