/* SYNC frames, and the correction of the schedule's clock that each of them announces.
 *
 * No node is the reference. Each moves its time and its rate towards its neighbours', so a schedule
 * outlives its synchronizer, and branches that touch anywhere stay together. */
#include "internal.h"

#define FIRST_INTERVAL (4 * DN_SECOND)
#define GROWTH 4

/* Without clock averaging, the parent counts as so many neighbours. */
#define PARENTS_WEIGHT 4

/* A rate is believed once it has been measured for so long. */
#define SOUND_BASELINE_S 30

/* 4 ppm. A neighbour that misses the SYNC must still find the node's windows. */
#define LARGEST_RATE_STEP 268

/* The rate leans this little towards the node's own crystal, so that a site's cannot wander off. */
#define LEAK 512

void dn_hurry_sync(dn_node *node) {
  if (node->sync.interval != FIRST_INTERVAL) {
    node->sync.interval = FIRST_INTERVAL / GROWTH;
    node->sync.at = node->now;
    node->outdated = true;
  }
}

static void correct_clock(dn_node *node) {
  dn_clock *own = &node->schedule.clock;
  dn_us time = dn_schedule_time(own, node->now);
  int32_t leads = 0;
  int32_t rates = 0;
  int32_t weights = 1;
  DN_EACH_NEIGHBOUR(node, other) {
    if (dn_is_alive(other) && other->crystal.baseline_s >= SOUND_BASELINE_S &&
        dn_doubt_about(node, other, node->now) <= 2 * node->config->guard_us &&
        dn_is_in_step(node, other)) {
      bool favoured = other == node->routing.parent && !dn_knob(node, DM_CLOCK_AVERAGING);
      int32_t weight = favoured ? PARENTS_WEIGHT : 1;
      leads += weight * dn_within(dn_schedule_time(&other->clock, node->now) - time, DN_SECOND);
      rates += weight * (other->clock.skew - own->skew);
      weights += weight;
    }
  }
  own->at = node->now;
  own->time = time + dn_within(leads / weights, node->config->guard_us / 2);
  int32_t skew = own->skew + dn_within(rates / weights - own->skew / LEAK, LARGEST_RATE_STEP);
  own->skew = dn_within(skew, INT16_MAX);
}

void dn_review_sync(dn_node *node) {
  if (!dn_has_schedule(node) || !dn_is_due(node, node->sync.at)) {
    return;
  }
  correct_clock(node);
  node->sync.owed = (1u << DM_MAX_SCHEDULES) - 1;
  /* A node that searches has neighbours that do, as when a site has just been switched on. */
  if (node->now < node->search.until && node->sync.interval < dn_sync_period(node)) {
    node->sync.owed |= 1u << DN_SYNC_AT_ONCE;
  }
  /* A neighbour that this node does not know of may open no other window. */
  node->sync.in_first_window = dn_draw(node, 4) == 0;
  node->sync.interval = dn_within((dn_us)GROWTH * node->sync.interval, dn_sync_period(node));
  dn_due_in(node, &node->sync.at, node->sync.interval - dn_draw(node, node->sync.interval / 8));
}

static uint16_t common_divisor(uint16_t a, uint16_t b) {
  while (b != 0) {
    uint16_t rest = a % b;
    a = b;
    b = rest;
  }
  return a;
}

/* A shifted window has no SYNC part. */
static uint16_t sync_windows(const dn_pattern *pattern) {
  return pattern->offset_ms == 0 || pattern->windows == 0 ? pattern->windows : 1;
}

dn_pattern dn_shared_windows(dn_node *node) {
  dn_pattern shared = dn_first_window(&node->schedule.pattern);
  shared.windows = node->sync.in_first_window ? 1 : sync_windows(&node->schedule.pattern);
  DN_EACH_NEIGHBOUR(node, other) {
    if (dn_is_alive(other) && other->pattern.synchronizer == shared.synchronizer) {
      shared.windows = common_divisor(shared.windows, sync_windows(&other->pattern));
      shared.sync_window = (uint16_t)dn_min32(shared.sync_window, other->pattern.sync_window);
    }
  }
  return shared;
}
