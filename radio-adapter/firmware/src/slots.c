/* A slot plan: IH-MAC's backoff bands and rendezvous frames, and EP-MAC's data slots. */
#include "internal.h"

dn_role dn_role_in(const dn_node *node, int64_t frame) {
  const dm_slot_plan *plan = &node->settings.slots;
  if (plan->access == DN_OWNER_PRIORITY) {
    int32_t slot = (int32_t)(frame % plan->cycle);
    for (int i = 0; i < plan->reservation_count; i++) {
      int32_t into = slot - plan->reservations[i].first_slot;
      if (into >= 0 && into < plan->reservations[i].slots) {
        return (dn_role)plan->reservations[i].role;
      }
    }
  }
  return DN_NO_ROLE;
}

int32_t dn_backoff(const dn_node *node, int32_t window, int64_t frame, bool critical) {
  const dm_slot_plan *plan = &node->settings.slots;
  int32_t from = 0;
  int32_t until = window + 1;
  if (plan->access == DN_OWNER_PRIORITY) {
    if (critical) {
      until = plan->critical_band;
    } else if (frame % plan->id_count == plan->id) {
      from = plan->critical_band;
      until = plan->owner_band;
    } else {
      from = plan->owner_band;
    }
  }
  /* In a narrow window, a whole band on the last slot would collide with itself. */
  from = from > window / 2 ? window / 2 : from;
  until = until > window + 1 ? window + 1 : until;
  return from + dn_draw(node, until > from ? until - from : 1);
}

/* A rendezvous is a whole frame. */
static dn_us next_rendezvous(const dn_node *node, int32_t first, int32_t slots, dn_us time) {
  const dn_pattern *pattern = &node->schedule.pattern;
  int32_t cycle = node->settings.slots.cycle;
  int64_t frame = dn_next_frame(node, pattern, time);
  int32_t slot = (int32_t)(frame % cycle);
  int32_t wait = slot < first ? first - slot : slot < first + slots ? 0 : cycle - slot + first;
  return first < cycle ? dn_frame_time(node, pattern, frame + wait) : DN_NEVER;
}

/* Data slots follow each window, and each is as long as an exchange. */
static dn_us next_data_slot(const dn_node *node, int32_t first, int32_t slots, dn_us time) {
  int32_t length = dn_exchange_us(node);
  int32_t after = dn_data_part_us(node, node->config->data_window) + first * length;
  dn_us start =
      after + dn_next_window(node, &node->schedule.pattern, time - after - (slots - 1) * length);
  return start >= time ? start : start + (time - start + length - 1) / length * length;
}

dn_us dn_next_slot(const dn_node *node, dn_role role, dn_us time) {
  const dm_slot_plan *plan = &node->settings.slots;
  dn_us next = DN_NEVER;
  for (int i = 0; plan->access != DN_CONTENTION && i < plan->reservation_count; i++) {
    int32_t first = plan->reservations[i].first_slot;
    int32_t slots = plan->reservations[i].slots;
    if (plan->reservations[i].role == role) {
      next = dn_min(next, plan->access == DN_RESERVED ? next_data_slot(node, first, slots, time)
                                                      : next_rendezvous(node, first, slots, time));
    }
  }
  return next;
}
