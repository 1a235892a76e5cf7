/* The next chance to send: what, to whom, when, and by which kind of access. */
#include "internal.h"

/* CSMA-CA's backoff exponent runs from 3 to 5. */
#define FIRST_CSMA_SLOTS 8
#define MOST_CSMA_DOUBLINGS 2

/* A window that is under way is worth joining while it has so many slots left. */
#define LEAST_SLOTS_LEFT 8

/* For a SYNC that belongs to no window. */
#define AT_ONCE_SLOTS 127

/* After so many failures a neighbour's clock is doubted more with each. */
#define MISTIMED_AFTER 3
#define WIDEST_DOUBT (25 * DN_MS)

/* A neighbour on the same schedule is never further than so many guards from this node's clock. */
#define IN_STEP_GUARDS 4

static void offer(dn_node *node, const dn_attempt *chance) {
  if (chance->at < node->exchange.attempt.at) {
    node->exchange.attempt = *chance;
  }
}

static bool is_critical(const dn_attempt *chance) {
  return chance->packet != NULL && chance->packet->rank == DN_CRITICAL;
}

static void offer_after_backoff(dn_node *node, dn_attempt *chance, dn_us from, int32_t slots) {
  chance->at = from + slots * DN_SLOT_US;
  /* CSMA-CA only looks at the channel at the end; S-MAC listens throughout. */
  chance->listen_at = chance->kind == DN_CSMA ? chance->at - DN_SLOT_US : from;
  offer(node, chance);
}

/* The better clock by which to find a neighbour's windows, and how far out it may be. */
static const dn_clock *clock_for(dn_node *node, const dn_neighbour *to, dn_us at, int32_t *doubt) {
  int32_t in_step = IN_STEP_GUARDS * node->config->guard_us;
  *doubt = dn_doubt_about(node, to, at);
  bool by_own = *doubt > in_step && dn_is_in_step(node, to);
  *doubt = by_own ? in_step : *doubt;
  if (to->failures >= MISTIMED_AFTER) {
    *doubt += to->failures * node->config->guard_us;
  }
  *doubt = dn_min32(*doubt, WIDEST_DOUBT);
  return by_own ? &node->schedule.clock : &to->clock;
}

/* Frames that IH-MAC has reserved are passed over. The plan leaves some open in each cycle. */
static int64_t open_frame(const dn_node *node, int64_t first) {
  for (int64_t frame = first; frame < first + node->settings.slots.cycle; frame++) {
    if (dn_role_in(node, frame) == DN_NO_ROLE) {
      return frame;
    }
  }
  return first;
}

static void offer_window(dn_node *node, dn_attempt *chance, dn_us from) {
  const dn_neighbour *to = chance->to;
  int32_t guard = node->config->guard_us;
  int32_t doubt;
  const dn_clock *clock = clock_for(node, to, from, &doubt);
  /* It may have changed its windows unheard, but it has kept the first. */
  bool last_resort = to->failures >= DN_DOUBTED_AFTER;
  dn_pattern pattern = last_resort ? dn_first_window(&to->pattern) : to->pattern;
  int32_t slots = pattern.data_window;

  dn_us time = dn_schedule_time(clock, from + DN_TURNAROUND_US + dn_max32(0, doubt - guard));
  int32_t joinable = guard + dn_max32(0, slots - LEAST_SLOTS_LEFT) * DN_SLOT_US;
  int64_t frame = dn_next_frame(node, &pattern, time - joinable);
  frame = last_resort ? frame : open_frame(node, frame);
  dn_us first_slot = dn_frame_time(node, &pattern, frame) + guard;
  int32_t gone =
      (dn_max32(0, dn_within(time - first_slot, DN_SECOND)) + DN_SLOT_US - 1) / DN_SLOT_US;
  int32_t slot = gone + dn_backoff(node, slots - gone, frame, is_critical(chance));

  /* What the window's own width does not cover, repeating the RTS must. */
  int32_t spread = dn_max32(0, doubt - guard - dn_min32(slot, slots - slot) * DN_SLOT_US);
  dn_us aim = dn_local_time(clock, first_slot + slot * DN_SLOT_US) - DN_TURNAROUND_US;
  chance->at = aim - spread;
  chance->repeat_until = aim + spread;
  chance->listen_at = dn_max(from, chance->at - (slot + 1) * DN_SLOT_US);
  offer(node, chance);
}

static bool is_awake(const dn_node *node, const dn_neighbour *to, dn_us at) {
  return to->pattern.windows == 0 ||
         (to->failures == 0 &&
          (at < to->clock.at + to->awake_quarters * DN_AWAKE_UNIT_US ||
           (to == node->routing.parent && at < node->event.parent_awake_until)));
}

static void offer_contention(dn_node *node, dn_neighbour *to, dn_packet *packet, dn_us earliest) {
  dn_attempt chance = {.to = to, .packet = packet, .kind = DN_HANDSHAKE};
  bool critical = is_critical(&chance);
  dn_us from =
      dn_max(earliest, dn_max(dn_rested_at(node, to), critical ? 0 : node->event.give_way_until));
  int doublings = dn_min32(to->failures, MOST_CSMA_DOUBLINGS);
  if (to == node->neighbours) {
    chance.kind = DN_CSMA;
    offer_after_backoff(node, &chance, from, 1 + dn_draw(node, FIRST_CSMA_SLOTS << doublings));
  } else if (!dn_has_schedule(node)) {
    return;
  } else if (is_awake(node, to, from + dn_data_part_us(node, to->pattern.data_window))) {
    int32_t window = ((to->pattern.data_window + 1) << doublings) - 1;
    int32_t widest = dn_max32(to->pattern.data_window, node->config->data_window);
    offer_after_backoff(node, &chance, from,
                        dn_backoff(node, dn_min32(window, widest), 0, critical));
  } else {
    offer_window(node, &chance, from);
  }
}

/* Returns whether the link has slots that work. */
static bool offer_slot(dn_node *node, dn_neighbour *parent, dn_packet *packet, dn_us from) {
  bool sleeps = parent != node->neighbours;
  if (!dn_has_schedule(node) || parent->failures > 0 || (sleeps && !dn_is_in_step(node, parent))) {
    return false;
  }
  const dn_clock *clock = sleeps ? &parent->clock : &node->schedule.clock;
  int32_t lead = node->config->guard_us - DN_TURNAROUND_US;
  dn_us slot = dn_next_slot(
      node, DN_SEND, dn_schedule_time(clock, dn_max(from, dn_rested_at(node, parent))) - lead);
  if (slot == DN_NEVER) {
    return false;
  }
  dn_us at = dn_local_time(clock, slot) + lead;
  offer(node, &(dn_attempt){
                  .listen_at = at, .at = at, .to = parent, .packet = packet, .kind = DN_IN_SLOT});
  return true;
}

static void offer_upward(dn_node *node, dn_packet *packet, dn_us from) {
  dn_neighbour *parent = node->routing.parent;
  bool has_slots = offer_slot(node, parent, packet, from);
  if (!has_slots || node->settings.slots.access != DN_RESERVED || packet->rank != DN_ORDINARY) {
    offer_contention(node, parent, packet, from);
  }
  DN_EACH_NEIGHBOUR(node, other) {
    if (dn_is_event(node, packet->rank) && other != parent && other->failures == 0 &&
        other->route.hops != 0 && other->route.hops < node->routing.route.hops) {
      offer_contention(node, other, packet, from);
    }
  }
}

/* Slots are counted back from the DATA part, so that neighbours with a shorter SYNC part hear. */
static void offer_sync(dn_node *node, uint8_t which, const dn_clock *clock,
                       const dn_pattern *pattern, dn_us from) {
  int32_t part = dn_sync_part_us(node, pattern->sync_window) - node->config->guard_us;
  dn_us first_slot = dn_next_window(node, pattern, dn_schedule_time(clock, from) + part) - part;
  dn_attempt chance = {.kind = DN_BROADCAST, .sync = which};
  offer_after_backoff(node, &chance, dn_local_time(clock, first_slot) - DN_TURNAROUND_US,
                      dn_draw(node, pattern->sync_window + 1));
}

static void offer_syncs(dn_node *node, dn_us from) {
  if (node->sync.owed & 1u) {
    dn_pattern shared = dn_shared_windows(node);
    offer_sync(node, 0, &node->schedule.clock, &shared, from);
  }
  for (uint8_t which = 1; which < DM_MAX_SCHEDULES; which++) {
    const dn_neighbour *other = node->schedule.others[which - 1];
    if (other == NULL) {
      node->sync.owed &= (uint8_t)~DM_BIT(which);
    } else if (node->sync.owed & DM_BIT(which)) {
      dn_pattern first = dn_first_window(&other->pattern);
      offer_sync(node, which, &other->clock, &first, from);
    }
  }
  if (node->sync.owed & DM_BIT(DN_SYNC_AT_ONCE)) {
    dn_attempt chance = {.kind = DN_BROADCAST, .sync = DN_SYNC_AT_ONCE};
    offer_after_backoff(node, &chance, from, dn_draw(node, AT_ONCE_SLOTS));
  }
}

void dn_plan_attempt(dn_node *node) {
  dn_us ready = (node->radio.on ? node->radio.since : node->now) + dn_wake_lead_us(node);
  dn_us from = dn_max(dn_max(ready, dn_in(node, node->config->reply_us)), node->exchange.clear_at);
  node->exchange.attempt = (dn_attempt){.listen_at = DN_NEVER, .at = DN_NEVER};
  dn_packet *upward = node->routing.parent == NULL ? NULL : dn_head(node, DN_NOBODY);
  if (upward != NULL) {
    offer_upward(node, upward, from);
  }
  DN_EACH_NEIGHBOUR(node, to) {
    dn_packet *packet = to->address != DN_NOBODY ? dn_head(node, to->address) : NULL;
    bool owed = (to->calls_left > 0 && (dn_is_alive(to) || to == node->neighbours)) ||
                dn_would_take(node, to);
    /* A handshake for a packet does for a call. */
    if (packet == NULL && to == node->routing.parent && to != node->neighbours) {
      packet = upward;
      owed &= upward == NULL || node->settings.slots.access == DN_RESERVED;
    } else {
      owed |= packet != NULL;
    }
    if (owed) {
      offer_contention(node, to, packet, from);
    }
  }
  offer_syncs(node, from);
}
