/**
 * Holds today's build to each release, as docs/compatibility.md promises. Most checks gather the
 * same {@link io.dormouse.acceptance.compat.Facts} from both builds, and require that none of the
 * release's is lost.
 */
package io.dormouse.acceptance.compat;
