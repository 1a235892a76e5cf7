/* The schedules that a node follows. A change strands nobody: the node keeps its former windows
 * open until each child has answered a call, and so has heard of the new ones. */
#include "internal.h"

#include <string.h>

#define STEPS 8

/* A schedule's time starts so high that looking back from it never gives a negative one. */
#define FIRST_TIME (INT64_C(1) << 32)

/* Between one and two superframes, and early only rarely: of many nodes that are switched on
 * together, the first is then well ahead of the second, and all take its schedule. */
void dn_start_schedule(dn_node *node) {
  int32_t step = dn_superframe(node) / STEPS;
  int32_t wait = 2 * dn_superframe(node) - dn_draw(node, step);
  for (int i = 1; i < STEPS && dn_draw(node, 3) == 0; i++) {
    wait -= step;
  }
  node->schedule.found_at = dn_in(node, wait);
  node->schedule.pattern.synchronizer = DN_NOBODY;
  node->schedule.clock.time = FIRST_TIME;
}

static void change_to(dn_node *node, uint16_t synchronizer) {
  /* A child that is still untold knows the oldest windows. */
  if (dn_has_schedule(node) && !node->schedule.keeps_former) {
    node->schedule.former_clock = node->schedule.clock;
    node->schedule.former_pattern = node->schedule.pattern;
    node->schedule.keeps_former = true;
  }
  node->schedule.pattern = dn_wanted_pattern(node, synchronizer);
  dn_call_children(node);
  dn_hurry_sync(node);
}

static void copy_clock(dn_node *node, const dn_neighbour *source) {
  node->schedule.clock = source->clock;
  node->schedule.clock.skew = dn_within(source->clock.skew, INT16_MAX);
}

/* The source's rate may not be known yet, so the node goes on copying its clock for a while. */
static void adopt(dn_node *node, dn_neighbour *source) {
  change_to(node, source->pattern.synchronizer);
  copy_clock(node, source);
  node->schedule.source = source;
  node->schedule.settled_at = dn_in(node, dn_sync_period(node));
  DN_EACH_NEIGHBOUR(node, other) {
    if (other->pattern.synchronizer != DN_NOBODY && !dn_is_in_step(node, other)) {
      dn_call(other);
    }
  }
}

static bool is_alone_on_own_schedule(dn_node *node) {
  DN_EACH_NEIGHBOUR(node, other) {
    if (dn_is_alive(other) && dn_is_in_step(node, other)) {
      return false;
    }
  }
  return node->schedule.pattern.synchronizer == node->config->address;
}

/* One name can stand for two times, as when its synchronizer has restarted. The older one wins. */
static bool is_elder(const dn_node *node, const dn_neighbour *other) {
  return other->pattern.synchronizer == node->schedule.pattern.synchronizer && other->proven &&
         other->clock.time > dn_schedule_time(&node->schedule.clock, other->clock.at);
}

void dn_schedule_heard(dn_node *node, dn_neighbour *neighbour) {
  if (dn_is_in_step(node, neighbour)) {
    if (neighbour == node->schedule.source) {
      copy_clock(node, neighbour);
    }
  } else if (!dn_has_schedule(node) || is_elder(node, neighbour) ||
             (node->now < node->search.boot_until && is_alone_on_own_schedule(node))) {
    adopt(node, neighbour);
  }
}

/* The follower of a schedule whose clock is known best; NULL if there is none. */
static dn_neighbour *follower_of(dn_node *node, uint16_t synchronizer) {
  dn_neighbour *best = NULL;
  DN_EACH_NEIGHBOUR(node, other) {
    if (other->pattern.synchronizer == synchronizer && other->proven && dn_is_alive(other) &&
        (best == NULL ||
         dn_doubt_about(node, other, node->now) < dn_doubt_about(node, best, node->now))) {
      best = other;
    }
  }
  return best;
}

static bool follows(const dn_node *node, uint16_t synchronizer, int others) {
  for (int i = 0; i < others; i++) {
    if (node->schedule.others[i]->pattern.synchronizer == synchronizer) {
      return true;
    }
  }
  return synchronizer == node->schedule.pattern.synchronizer;
}

/* A node on a border wakes for its neighbours' schedules too, so that it hears their SYNCs. */
static void follow_neighbours(dn_node *node) {
  uint16_t target = node->settings.synchronizer;
  bool sole = dn_knob(node, DM_SOLE_SCHEDULE) && (target == DN_NOBODY || follows(node, target, 0));
  int count = 0;
  memset(node->schedule.others, 0, sizeof node->schedule.others);
  DN_EACH_NEIGHBOUR(node, other) {
    uint16_t synchronizer = other->pattern.synchronizer;
    if (!sole && count < DM_MAX_SCHEDULES - 1 && synchronizer != DN_NOBODY && other->proven &&
        dn_is_alive(other) && !follows(node, synchronizer, count)) {
      node->schedule.others[count] = follower_of(node, synchronizer);
      dn_keep_in_touch(node, node->schedule.others[count++]);
    }
  }
}

static bool has_untold_children(dn_node *node) {
  DN_EACH_NEIGHBOUR(node, other) {
    if (other->calls_left > 0 && dn_is_child(node, other)) {
      return true;
    }
  }
  return false;
}

void dn_review_schedules(dn_node *node) {
  if (!dn_has_schedule(node)) {
    if (dn_is_due(node, node->schedule.found_at)) {
      change_to(node, node->config->address);
    }
    return;
  }
  uint16_t own = node->schedule.pattern.synchronizer;
  uint16_t target = node->settings.synchronizer;
  dn_neighbour *guide = target == DN_NOBODY || target == own ? NULL : follower_of(node, target);
  dn_pattern wanted = dn_wanted_pattern(node, own);
  if (guide != NULL) {
    adopt(node, guide);
  } else if (memcmp(&wanted, &node->schedule.pattern, sizeof wanted) != 0) {
    change_to(node, own);
  }
  if (node->schedule.source != NULL) {
    dn_keep_in_touch(node, node->schedule.source);
    if (dn_is_due(node, node->schedule.settled_at)) {
      node->schedule.source = NULL;
    }
  }
  follow_neighbours(node);
  node->schedule.keeps_former &= has_untold_children(node);
}
