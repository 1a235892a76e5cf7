/* Event mode: a critical reading keeps its route awake, and ordinary traffic gives way to it. */
#include "internal.h"

/* Bystanders go back to their schedule after the longest neighbour search of the paper. */
#define BYSTANDER_HOLD (3 * DN_SECOND)

/* A hold of more than half an hour is cut to that. */
static int32_t hold(const dn_node *node) {
  return dn_min32(dn_knob(node, DM_EVENT_HOLD_MS), DN_LONGEST_DELAY_MS) * DN_MS;
}

bool dn_is_event(const dn_node *node, uint8_t rank) {
  return rank == DN_CRITICAL && hold(node) > 0;
}

void dn_event_queued(dn_node *node) {
  dn_extend(node, &node->event.awake_until, hold(node));
}

void dn_event_heard(dn_node *node, const dn_beacon *beacon) {
  if (!dn_is_event(node, beacon->rank)) {
    return;
  }
  if (beacon->target != node->config->address) {
    int32_t hop = dn_data_part_us(node, dn_knob(node, DM_DATA_WINDOW)) + dn_exchange_us(node);
    node->event.give_way_until = dn_in(node, 2 * hop);
    dn_extend(node, &node->event.awake_until, dn_min32(hold(node), BYSTANDER_HOLD));
  } else if (beacon->kind == DN_RTS) {
    dn_extend(node, &node->event.awake_until, hold(node));
    /* The parent will probably overhear the CTS, so it is worth one try at once. */
    node->event.parent_awake_until = dn_in(node, DN_AWAKE_UNIT_US);
  }
}
