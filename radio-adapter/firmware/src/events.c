/* Event mode: a critical reading keeps its route awake, and ordinary traffic gives way to it. */
#include "internal.h"

/* Bystanders go back to their schedule after the longest neighbour search of the paper. */
#define BYSTANDER_HOLD (3 * DN_SECOND)

static dn_us hold(const dn_node *node) {
  return dn_knob(node, DM_EVENT_HOLD_MS) * DN_MS;
}

static void stay_awake(dn_node *node, dn_us duration) {
  node->event.awake_until = dn_max(node->event.awake_until, node->now + duration);
}

bool dn_is_event(const dn_node *node, uint8_t rank) {
  return rank == DN_CRITICAL && hold(node) > 0;
}

void dn_event_queued(dn_node *node) {
  stay_awake(node, hold(node));
}

void dn_event_heard(dn_node *node, const dn_beacon *beacon) {
  if (!dn_is_event(node, beacon->rank)) {
    return;
  }
  dn_neighbour *parent = node->routing.parent;
  if (beacon->target != node->config->address) {
    dn_us hop = dn_data_part_us(node, dn_knob(node, DM_DATA_WINDOW)) + dn_exchange_us(node);
    node->event.give_way_until = node->now + 2 * hop;
    stay_awake(node, dn_min(hold(node), BYSTANDER_HOLD));
  } else if (beacon->kind == DN_RTS) {
    stay_awake(node, hold(node));
    /* The parent will probably overhear the CTS, so it is worth one try at once. */
    node->event.parent_awake_until = parent == NULL ? 0 : node->now + DN_AWAKE_UNIT_US;
  }
}
