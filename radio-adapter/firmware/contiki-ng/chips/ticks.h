/* Microseconds from the counter of a 32,768 Hz crystal. */
#ifndef DORMOUSE_TICKS_H
#define DORMOUSE_TICKS_H

#include "dormouse_node.h"

/* A second is 15625 * 64 microseconds, and 512 * 64 ticks. */
static inline dn_us ticks_to_us(uint64_t ticks) {
  return (dn_us)(ticks * 15625 / 512);
}

/* The first tick at or after that time. */
static inline uint64_t ticks_from_us(dn_us time) {
  return ((uint64_t)time * 512 + 15624) / 15625;
}

/* Carries a long count on to the present value of a counter that wraps beyond the mask. */
static inline uint64_t ticks_extend(uint64_t ticks, uint32_t counter, uint32_t mask) {
  return ticks + ((counter - (uint32_t)ticks) & mask);
}

#endif
