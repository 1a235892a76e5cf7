/* Who is in range: when each listens, where it stands in the tree, and how well it answers. */
#include "internal.h"

#include <string.h>

/* Clocks that are further apart are on different schedules, whatever their names. */
#define IN_STEP_US 8000

#define SILENT_PERIODS 8
#define LEAST_CALL_GAP_S 4

/* A newcomer to a full table must be so much stronger than the weakest there. */
#define DISPLACES_DB 6

/* An untried link is taken to answer three attempts in four, and only two at the sensitivity. */
#define GOOD_GUESS 49152
#define GUESS_PER_DB 1638
#define SAFE_MARGIN_DB 10

#define SOUND_LINK 32768

/* Each attempt makes up one part in so many of a link's record. */
#define MEMORY 16
/* A link that is out of use is forgiven by one part in so many with each SYNC. */
#define FORGIVENESS 32

static uint16_t guess(const dn_node *node, int8_t rssi_dbm) {
  int lacking_db = node->config->sensitivity_dbm + SAFE_MARGIN_DB - rssi_dbm;
  return (uint16_t)(GOOD_GUESS - GUESS_PER_DB * dn_max32(0, dn_min32(lacking_db, SAFE_MARGIN_DB)));
}

static void clear(dn_neighbour *neighbour, uint16_t address) {
  memset(neighbour, 0, sizeof *neighbour);
  neighbour->address = address;
  neighbour->last_sequence = -1;
  neighbour->failures = DN_DEAD_AFTER;
  neighbour->pattern.synchronizer = neighbour->route.parent = DN_NOBODY;
}

/* The first place is the coordinator's, which says nothing of itself and only acknowledges. */
void dn_start_neighbours(dn_node *node) {
  DN_EACH_NEIGHBOUR(node, neighbour) {
    clear(neighbour, neighbour == node->neighbours ? DN_COORDINATOR : DN_NOBODY);
  }
}

dn_neighbour *dn_find(dn_node *node, uint16_t address) {
  DN_EACH_NEIGHBOUR(node, neighbour) {
    if (neighbour->address == address && address != DN_NOBODY) {
      return neighbour;
    }
  }
  return NULL;
}

bool dn_is_alive(const dn_neighbour *neighbour) {
  return neighbour->failures < DN_DEAD_AFTER;
}

bool dn_is_child(const dn_node *node, const dn_neighbour *neighbour) {
  return dn_is_alive(neighbour) && neighbour->route.parent == node->config->address;
}

bool dn_is_in_step(const dn_node *node, const dn_neighbour *neighbour) {
  if (!dn_has_schedule(node) ||
      neighbour->pattern.synchronizer != node->schedule.pattern.synchronizer) {
    return false;
  }
  dn_us lead = neighbour->clock.time - dn_schedule_time(&node->schedule.clock, neighbour->clock.at);
  return lead < IN_STEP_US && lead > -IN_STEP_US;
}

int32_t dn_doubt_about(const dn_node *node, const dn_neighbour *neighbour, dn_us at) {
  return dn_doubt(node->config, &neighbour->crystal, at - neighbour->clock.at);
}

static bool is_needed(dn_node *node, const dn_neighbour *neighbour) {
  return neighbour == node->neighbours || neighbour == node->routing.parent ||
         neighbour == node->exchange.attempt.to || neighbour == node->schedule.source ||
         (neighbour->address != DN_NOBODY && (neighbour->address == node->settings.parent ||
                                              dn_head(node, neighbour->address) != NULL));
}

/* In decibels. Children count most, and then those that offer a way as short as this node's. */
static int worth(const dn_node *node, const dn_route *route, int8_t rssi_dbm) {
  uint8_t own_hops = node->routing.route.hops;
  if (route->parent == node->config->address) {
    return rssi_dbm + 200;
  }
  return rssi_dbm + (route->hops != 0 && (own_hops == 0 || route->hops < own_hops) ? 100 : 0);
}

/* Takes the place of a neighbour that is worth less than `least`; NULL if there is none. */
static dn_neighbour *make_room(dn_node *node, uint16_t address, int8_t rssi_dbm, int least) {
  dn_neighbour *place = NULL;
  DN_EACH_NEIGHBOUR(node, other) {
    int its = other->address == DN_NOBODY ? INT16_MIN
              : !dn_is_alive(other)       ? INT16_MIN + 1
                                          : worth(node, &other->route, other->rssi_dbm);
    if (its < least && !is_needed(node, other)) {
      least = its;
      place = other;
    }
  }
  if (place != NULL) {
    clear(place, address);
    place->rssi_dbm = rssi_dbm;
    place->success = guess(node, rssi_dbm);
  }
  return place;
}

bool dn_recall_child(dn_node *node, uint16_t address) {
  dn_neighbour *child = dn_find(node, address);
  if (child == NULL &&
      (child = make_room(node, address, node->config->sensitivity_dbm, INT16_MAX)) != NULL) {
    child->clock = (dn_clock){node->now, dn_schedule_time(&node->schedule.clock, node->now),
                              node->schedule.clock.skew};
    child->pattern = dn_first_window(&node->schedule.pattern);
    child->pattern.data_window = 1;
    child->failures = 0;
  }
  return child != NULL && dn_is_alive(child);
}

/* A recording bears an old boot count, or a crystal's count that is behind. */
static bool take_clock(dn_node *node, dn_neighbour *from, const dn_beacon *beacon, dn_us began) {
  uint32_t lead_us = beacon->crystal_us - (uint32_t)began;
  uint16_t boots = (uint16_t)(beacon->boot - from->boot);
  bool known = from->pattern.synchronizer != DN_NOBODY;
  if (!known || boots != 0 ||
      !dn_learn_rate(node->config, &from->crystal, began - from->clock.at, lead_us)) {
    if (from->proven && dn_is_alive(from) && (boots == 0 || boots > INT16_MAX)) {
      /* Or its flash was erased. Then no answer is believed, and it is soon taken for new. */
      dn_call(from);
      return false;
    }
    from->crystal = (dn_crystal){.anchor_lead_us = lead_us};
    from->boot = beacon->boot;
    from->last_sequence = -1;
    from->proven = false;
  }
  from->clock = (dn_clock){began, beacon->time, beacon->skew + from->crystal.drift};
  return true;
}

dn_neighbour *dn_hear(dn_node *node, const dn_beacon *beacon, int8_t rssi_dbm, dn_us began) {
  dn_neighbour *from = dn_find(node, beacon->source);
  if (from == NULL) {
    bool pressing =
        beacon->target == node->config->address || beacon->source == node->settings.parent;
    from = make_room(node, beacon->source, rssi_dbm,
                     pressing ? INT16_MAX : worth(node, &beacon->route, rssi_dbm) - DISPLACES_DB);
  }
  if (from == NULL) {
    return NULL;
  }
  bool was_in_step = dn_is_in_step(node, from);
  uint16_t synchronizer = from->pattern.synchronizer;
  if (!take_clock(node, from, beacon, began)) {
    return NULL;
  }
  from->pattern = beacon->pattern;
  from->route = beacon->route;
  from->awake_quarters = beacon->awake_quarters;
  from->failures = 0;
  dn_note_rssi(from, rssi_dbm);
  int owed = guess(node, from->rssi_dbm) - from->success;
  if (beacon->kind == DN_SYNC && owed > 0) {
    from->success = (uint16_t)(from->success + owed / FORGIVENESS);
  }
  /* Another schedule is believed only from a live node, and that node may not know of this one. */
  if ((was_in_step || synchronizer != from->pattern.synchronizer) && !dn_is_in_step(node, from)) {
    dn_call(from);
  }
  return from;
}

void dn_note_rssi(dn_neighbour *neighbour, int8_t rssi_dbm) {
  int change = rssi_dbm - neighbour->rssi_dbm;
  neighbour->rssi_dbm = (int8_t)(neighbour->rssi_dbm + (change + (change < 0 ? -2 : 2)) / 4);
}

/* A weak link often fails many times in a row, so only some of its failures count towards death. */
static bool is_telling(const dn_node *node, const dn_neighbour *neighbour) {
  return neighbour->failures == 0 ||
         dn_draw(node, SOUND_LINK) < dn_max32(neighbour->success, SOUND_LINK / 4);
}

void dn_note_outcome(dn_node *node, dn_neighbour *neighbour, bool answered) {
  if (neighbour == node->neighbours && !neighbour->proven) {
    neighbour->success = guess(node, neighbour->rssi_dbm);
  }
  int goal = answered ? UINT16_MAX : 0;
  if (answered || dn_is_alive(neighbour)) {
    neighbour->success = (uint16_t)(neighbour->success + (goal - neighbour->success) / MEMORY);
    neighbour->failures =
        answered ? 0 : (uint8_t)(neighbour->failures + is_telling(node, neighbour));
  }
  neighbour->proven |= answered;
  if (!answered && neighbour->calls_left > 0) {
    neighbour->calls_left--;
  }
  if (!dn_is_alive(neighbour)) {
    dn_drop_all_for(node, neighbour->address);
  }
}

void dn_rest(const dn_node *node, dn_neighbour *neighbour, int32_t pause_us) {
  neighbour->rest_until_ms = dn_now_ms(node) + (uint32_t)(pause_us / DN_MS);
}

/* No rest lasts two superframes, so a later end is one from before the count wrapped. */
dn_us dn_rested_at(const dn_node *node, const dn_neighbour *neighbour) {
  uint32_t left_ms = neighbour->rest_until_ms - dn_now_ms(node);
  return node->now + (left_ms < 2u * node->config->superframe_ms ? (int32_t)left_ms * DN_MS : 0);
}

void dn_call(dn_neighbour *neighbour) {
  if (dn_is_alive(neighbour)) {
    neighbour->calls_left = DN_DEAD_AFTER;
  }
}

void dn_call_children(dn_node *node) {
  DN_EACH_NEIGHBOUR(node, neighbour) {
    if (dn_is_child(node, neighbour)) {
      dn_call(neighbour);
    }
  }
}

void dn_keep_in_touch(dn_node *node, dn_neighbour *neighbour) {
  int32_t safe_s = dn_seconds_to_doubt(node->config, &neighbour->crystal, node->config->guard_us);
  /* Its SYNC comes for free, so that is given time to arrive. */
  int32_t longest_s = (dn_sync_period(node) + dn_superframe(node)) / DN_SECOND;
  int32_t quiet = dn_max32(LEAST_CALL_GAP_S, dn_min32(safe_s, longest_s)) * DN_SECOND;
  if (neighbour != node->neighbours && dn_is_due(node, neighbour->clock.at + quiet)) {
    dn_call(neighbour);
  }
}

void dn_forget_the_silent(dn_node *node) {
  dn_us heard_since = node->now - (dn_us)SILENT_PERIODS * dn_sync_period(node);
  DN_EACH_NEIGHBOUR(node, neighbour) {
    if (neighbour->clock.at < heard_since && !is_needed(node, neighbour)) {
      clear(neighbour, DN_NOBODY);
    }
  }
}
