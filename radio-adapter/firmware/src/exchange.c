/* What both ends of an exchange share. A frame is made ahead of its time, since it bears that time
 * under its tag. */
#include "internal.h"

void dn_ready_beacon(dn_node *node, dn_beacon *beacon, dn_us at) {
  dn_us began = at + DN_TURNAROUND_US;
  dn_us awake = dn_max(node->search.until, node->event.awake_until) - began;
  beacon->source = node->config->address;
  beacon->boot = (uint16_t)dm_boot_count(&node->agent);
  beacon->crystal_us = (uint32_t)began;
  beacon->time = dn_schedule_time(&node->schedule.clock, began);
  beacon->skew = (int16_t)node->schedule.clock.skew;
  beacon->pattern = node->schedule.pattern;
  beacon->pattern.sync_window = (uint16_t)dn_min32(beacon->pattern.sync_window, UINT8_MAX);
  beacon->route = node->routing.route;
  beacon->awake_quarters =
      (uint8_t)dn_max32(0, dn_within(awake, UINT8_MAX * DN_AWAKE_UNIT_US) / DN_AWAKE_UNIT_US);
  dn_put_beacon(node, beacon);
  node->exchange.dbm = dn_full_power(node);
  node->exchange.due = at;
}

bool dn_send_on_time(dn_node *node) {
  bool on_time = node->now <= node->exchange.due + node->config->jitter_us;
  if (on_time) {
    dn_transmit(node);
  }
  return on_time;
}

void dn_end_exchange(dn_node *node) {
  node->exchange.step = DN_IDLE;
  node->exchange.attempt.to = NULL;
  node->exchange.attempt.packet = NULL;
  node->exchange.attempt.kind = DN_NO_ATTEMPT;
  node->outdated = true;
}
