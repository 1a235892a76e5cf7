/* The port's radio, and the time that it spends in each state. */
#include "internal.h"

void dn_switch_radio(dn_node *node, bool on) {
  if (on != node->radio.on) {
    node->radio.on_us += on ? 0 : node->now - node->radio.since;
    node->radio.since = node->now;
    node->radio.on = on;
    node->port->listen(node->context, on);
  }
}

bool dn_channel_clear(const dn_node *node) {
  return node->port->channel_clear(node->context);
}

void dn_transmit(dn_node *node) {
  node->exchange.on_air = true;
  node->radio.transmit_us += DN_AIRTIME_US(node->exchange.size);
  node->port->transmit(node->context, node->exchange.frame, node->exchange.size,
                       node->exchange.dbm);
}

int8_t dn_full_power(const dn_node *node) {
  return node->config->tx_powers_dbm[node->config->tx_power_count - 1];
}

void dn_add_radio_times(const dn_node *node, uint32_t totals[DM_TOTALS]) {
  dn_us on_us = node->radio.on_us + (node->radio.on ? node->now - node->radio.since : 0);
  totals[DM_TRANSMIT_100US] = (uint32_t)(node->radio.transmit_us / 100);
  totals[DM_RECEIVE_100US] = (uint32_t)(node->radio.receive_us / 100);
  totals[DM_IDLE_100US] =
      (uint32_t)((on_us - node->radio.transmit_us - node->radio.receive_us) / 100);
}
