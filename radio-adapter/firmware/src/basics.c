/* The lengths of time that follow from the config, and small services for every part. */
#include "internal.h"

#define TYPICAL_PAYLOAD_BYTES 48u

dn_us dn_min(dn_us a, dn_us b) {
  return a < b ? a : b;
}

dn_us dn_max(dn_us a, dn_us b) {
  return a > b ? a : b;
}

int32_t dn_within(dn_us value, int32_t limit) {
  return value > limit ? limit : value < -limit ? -limit : (int32_t)value;
}

bool dn_has_schedule(const dn_node *node) {
  return node->schedule.pattern.synchronizer != DN_NOBODY;
}

int32_t dn_superframe(const dn_node *node) {
  return node->config->superframe_ms * DN_MS;
}

int32_t dn_sync_period(const dn_node *node) {
  return node->config->superframes_per_sync * dn_superframe(node);
}

/* A frame need only begin within it, since a radio that is receiving stays on. */
int32_t dn_data_part_us(const dn_node *node, int32_t data_window) {
  return 2 * node->config->guard_us + data_window * DN_SLOT_US;
}

int32_t dn_sync_part_us(const dn_node *node, int32_t sync_window) {
  return dn_data_part_us(node, sync_window) + DN_BEACON_US;
}

int32_t dn_wake_lead_us(const dn_node *node) {
  return node->config->wake_up_us + node->config->jitter_us;
}

int32_t dn_gap_us(const dn_node *node) {
  return node->config->reply_us + DN_TURNAROUND_US;
}

int32_t dn_try_us(const dn_node *node, size_t payload_size) {
  return dn_gap_us(node) + DN_AIRTIME_US(DN_DATA_HEADER_BYTES + payload_size) +
         node->config->ack_wait_us;
}

int32_t dn_exchange_us(const dn_node *node) {
  return 2 * DN_BEACON_US + dn_gap_us(node) + dn_try_us(node, TYPICAL_PAYLOAD_BYTES);
}

dn_us dn_in(const dn_node *node, int32_t delay_us) {
  return node->now + delay_us;
}

uint32_t dn_now_ms(const dn_node *node) {
  return (uint32_t)(node->now / DN_MS);
}

int32_t dn_draw(const dn_node *node, int32_t bound) {
  return (int32_t)((uint64_t)node->port->random(node->context) * (uint32_t)bound >> 32);
}

bool dn_is_due(dn_node *node, dn_us time) {
  if (time > node->now) {
    node->review_at = dn_min(node->review_at, time);
  }
  return time <= node->now;
}

void dn_due_in(dn_node *node, dn_us *time, int32_t delay_us) {
  *time = dn_in(node, delay_us);
  (void)dn_is_due(node, *time);
}

void dn_extend(const dn_node *node, dn_us *until, int32_t delay_us) {
  *until = dn_max(*until, dn_in(node, delay_us));
}

dm_address dn_long_form(uint16_t address) {
  dm_address form = {address == DN_NOBODY ? 0 : 2, {(uint8_t)(address >> 8), (uint8_t)address}};
  return form;
}

uint16_t dn_short_form(const dm_address *address) {
  uint16_t value = (uint16_t)(address->bytes[0] << 8 | address->bytes[1]);
  return address->size == 2 ? value : DN_NOBODY;
}
