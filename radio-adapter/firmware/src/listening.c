/* When the radio is on between the node's own exchanges. */
#include "internal.h"

/* At a window's end the radio stays on for a frame that has begun, but not for a jammer. */
#define LINGER_US 1000
#define MOST_LINGERS 5

/* Of all the reasons to listen that have not ended, the one that begins first. */
typedef struct {
  dn_us after, from, until;
} span;

static void want(span *next, dn_us from, dn_us until) {
  from = dn_max(from, next->after);
  if (until > from && (from < next->from || (from == next->from && until > next->until))) {
    next->from = from;
    next->until = until;
  }
}

/* What began before this has ended. It errs by a part in a thousand and a little, so that neither
 * the rates nor rounding can bring back a window that is over in place of the next. */
static dn_us unended(const dn_clock *clock, const span *next, int32_t length) {
  return dn_schedule_time(clock, next->after) - (length - length / 1024 - 4);
}

static void want_windows(dn_node *node, span *next, const dn_clock *clock,
                         const dn_pattern *pattern, bool slotted) {
  if (pattern->windows == 0) {
    want(next, next->after, DN_NEVER);
    return;
  }
  int32_t sync_part = pattern->offset_ms == 0 ? dn_sync_part_us(node, pattern->sync_window) : 0;
  int32_t data_part = dn_data_part_us(node, pattern->data_window);
  int64_t frame = dn_next_frame(node, pattern, unended(clock, next, data_part));
  /* IH-MAC takes the DATA part from a frame that is reserved. Its plans leave some open. */
  for (int64_t last = frame + node->settings.slots.cycle; frame <= last; frame++) {
    dn_us start = dn_local_time(clock, dn_frame_time(node, pattern, frame));
    bool reserved = slotted && dn_role_in(node, frame) != DN_NO_ROLE;
    want(next, start - sync_part, start + (reserved ? 0 : data_part));
    if (!reserved || start > next->from) {
      return;
    }
  }
}

static void want_schedule(dn_node *node, span *next, const dn_clock *clock,
                          const dn_pattern *pattern, bool slotted) {
  want_windows(node, next, clock, pattern, slotted);
  if (pattern->offset_ms != 0 || slotted) {
    dn_pattern first = dn_first_window(pattern);
    want_windows(node, next, clock, &first, false);
  }
}

static void want_schedules(dn_node *node, span *next) {
  const dn_clock *clock = &node->schedule.clock;
  dn_pattern unshifted = node->schedule.pattern;
  unshifted.offset_ms = 0;
  want_schedule(node, next, clock, &node->schedule.pattern,
                node->settings.slots.access == DN_OWNER_PRIORITY);
  if (node->schedule.keeps_former) {
    want_schedule(node, next, &node->schedule.former_clock, &node->schedule.former_pattern, false);
  }
  for (int i = 0; i < DM_MAX_SCHEDULES - 1 && node->schedule.others[i] != NULL; i++) {
    want_windows(node, next, &node->schedule.others[i]->clock, &unshifted, false);
  }
  int32_t watch = dn_data_part_us(node, 0);
  dn_us slot = dn_next_slot(node, DN_RECEIVE, unended(clock, next, watch));
  if (slot != DN_NEVER) {
    dn_us start = dn_local_time(clock, slot);
    want(next, start, start + watch);
  }
}

dn_us dn_listen(dn_node *node) {
  dn_us held_until =
      dn_max(node->radio.hold_until, dn_max(node->search.until, node->event.awake_until));
  span next = {node->now, node->now, held_until};
  if (held_until <= node->now) {
    next = (span){dn_max(node->now, node->radio.doze_until), DN_NEVER, DN_NEVER};
    if (dn_has_schedule(node)) {
      want_schedules(node, &next);
    }
  }
  dn_us wake_at = next.from - node->config->wake_up_us;
  if (wake_at <= node->now) {
    node->radio.lingered = 0;
    dn_switch_radio(node, true);
    return next.until;
  }
  if (node->radio.on && node->now >= node->radio.doze_until &&
      node->radio.lingered < MOST_LINGERS && !dn_channel_clear(node)) {
    node->radio.lingered++;
    return node->now + LINGER_US;
  }
  dn_switch_radio(node, false);
  return wake_at;
}
