/* The sending end of an exchange: RTS, CTS, then DATA and ACK for each packet of a burst. Towards
 * the coordinator, and in a reserved slot, it begins with the DATA. */
#include "internal.h"

#include <string.h>

/* Senders that cannot hear each other must fall out of step, so pauses grow by this much. */
#define PAUSE_STEP (20 * DN_MS)

/* The least level that the radio has and the setting allows. The last try is at full power. */
static int8_t data_power(const dn_node *node) {
  const dn_attempt *attempt = &node->exchange.attempt;
  bool sparing = attempt->packet != NULL && attempt->to == node->routing.parent &&
                 (attempt->kind == DN_HANDSHAKE ? node->exchange.tries_left > 1
                                                : attempt->to->failures < DN_DATA_TRIES - 1);
  for (int i = 0; sparing && i < node->config->tx_power_count; i++) {
    if (node->config->tx_powers_dbm[i] >= dn_knob(node, DM_TX_POWER_DBM)) {
      return node->config->tx_powers_dbm[i];
    }
  }
  return dn_full_power(node);
}

/* Without a packet it is a poll. */
static void ready_data(dn_node *node, dn_us at) {
  dn_packet *packet = node->exchange.attempt.packet;
  dn_header header = {.source = node->config->address,
                      .destination = node->exchange.attempt.to->address,
                      .sequence = packet == NULL ? node->exchange.sequence++ : packet->sequence,
                      .more = node->exchange.burst_left > 1};
  dn_put_data(node, &header, packet == NULL ? 0 : packet->size);
  if (packet != NULL) {
    /* In the protocol's whole ticks, or many attempts would add up their rounding. */
    uint32_t waited_ms = (dn_now_ms(node) - packet->stamped_ms) / 10 * 10;
    dm_stamp(&node->agent, packet->bytes, packet->size, waited_ms);
    packet->stamped_ms += waited_ms;
    memcpy(node->exchange.frame + DN_DATA_HEADER_BYTES, packet->bytes, packet->size);
  }
  node->exchange.expected = header.sequence;
  node->exchange.dbm = data_power(node);
  node->exchange.due = at;
}

static uint8_t burst_for(const dn_node *node, const dn_packet *packet) {
  return (uint8_t)dn_min32(dn_knob(node, DM_BURST), dn_queued_for(node, packet->child));
}

static void ready_rts(dn_node *node, dn_us at) {
  const dn_packet *packet = node->exchange.attempt.packet;
  dn_beacon rts = {.kind = DN_RTS, .target = node->exchange.attempt.to->address};
  if (packet != NULL) {
    rts.packets = burst_for(node, packet);
    rts.size = packet->size;
    rts.rank = packet->child == DN_NOBODY ? packet->rank : DN_DOWNWARD;
    rts.word = (uint16_t)dn_min(dn_now_ms(node) - packet->queued_ms, UINT16_MAX);
  }
  dn_ready_beacon(node, &rts, at);
  node->exchange.expected = (uint16_t)rts.crystal_us;
  node->exchange.step = DN_CONTENDING;
}

void dn_begin_attempt(dn_node *node) {
  const dn_attempt *attempt = &node->exchange.attempt;
  dn_switch_radio(node, true);
  node->exchange.step = DN_CONTENDING;
  node->exchange.tries_left = node->exchange.burst_left = 1;
  if (attempt->kind == DN_BROADCAST) {
    dn_ready_beacon(node, &(dn_beacon){.kind = DN_SYNC, .target = DN_NOBODY}, attempt->at);
  } else if (attempt->kind == DN_HANDSHAKE) {
    ready_rts(node, attempt->at);
  } else {
    ready_data(node, attempt->at);
  }
}

/* Leaves a neighbour alone until the window that was tried is over. */
static void rest(dn_node *node, dn_neighbour *to, bool skip_one) {
  int32_t pause = dn_data_part_us(node, to->pattern.data_window);
  if (to->pattern.windows != 0) {
    pause += skip_one ? dn_superframe(node) / to->pattern.windows : 0;
  } else if (dn_is_alive(to) && to->failures >= DN_DOUBTED_AFTER) {
    pause = dn_superframe(node) / 3;
  } else if (to == node->neighbours) {
    pause = dn_draw(node, 1 + PAUSE_STEP * (to->failures / 2) * (to->failures / 2));
  } else {
    pause += dn_draw(node, 1 + PAUSE_STEP * to->failures * to->failures);
  }
  dn_rest(node, to, pause + DN_MS);
}

static void fail(dn_node *node) {
  dn_neighbour *to = node->exchange.attempt.to;
  dn_packet *packet = node->exchange.attempt.packet;
  if (packet != NULL) {
    node->totals[DM_RETRIES]++;
    packet->attempts++;
  }
  dn_note_outcome(node, to, false);
  rest(node, to, to->failures >= 2 && dn_draw(node, 2) == 0);
  /* This comes first, since a new parent gives each packet new attempts. */
  dn_route_news(node, to, false);
  if (packet != NULL && packet->size != 0 && packet->attempts >= node->config->attempts) {
    dn_drop(node, packet);
  }
  dn_end_exchange(node);
}

static void send_data_next(dn_node *node, dn_us after) {
  ready_data(node, after + node->config->reply_us);
  node->exchange.step = DN_SENDING_DATA;
}

void dn_sender_due(dn_node *node) {
  const dn_attempt *attempt = &node->exchange.attempt;
  if (node->exchange.step == DN_CONTENDING) {
    if (!dn_channel_clear(node)) {
      /* If that is an RTS or a CTS, it will say for how long to keep quiet. */
      node->exchange.clear_at = dn_in(node, DN_BEACON_US);
      dn_extend(node, &node->radio.hold_until, DN_BEACON_US);
      dn_end_exchange(node);
    } else if (!dn_send_on_time(node)) {
      dn_end_exchange(node);
    }
  } else if (node->exchange.step == DN_SENDING_DATA) {
    dn_transmit(node);
  } else if (node->exchange.step == DN_AWAITING_CTS && attempt->at < attempt->repeat_until) {
    node->exchange.attempt.at = dn_in(node, node->config->reply_us);
    ready_rts(node, attempt->at);
  } else if (node->exchange.step == DN_AWAITING_ACK && --node->exchange.tries_left > 0) {
    send_data_next(node, node->now);
  } else {
    fail(node);
  }
}

void dn_sender_sent(dn_node *node) {
  const dn_attempt *attempt = &node->exchange.attempt;
  if (attempt->kind == DN_BROADCAST) {
    node->sync.owed &= (uint8_t)~DM_BIT(attempt->sync);
    dn_end_exchange(node);
  } else if (attempt->kind == DN_HANDSHAKE && node->exchange.step == DN_CONTENDING) {
    node->exchange.step = DN_AWAITING_CTS;
    node->exchange.due = dn_in(node, dn_gap_us(node) + DN_BEACON_US + 3 * node->config->jitter_us);
  } else {
    node->exchange.step = DN_AWAITING_ACK;
    node->exchange.due = dn_in(node, node->config->ack_wait_us);
  }
}

static void reached(dn_node *node, dn_neighbour *to) {
  dn_note_outcome(node, to, true);
  dn_route_news(node, to, true);
}

void dn_take_cts(dn_node *node, dn_neighbour *from, const dn_beacon *cts, dn_us ended) {
  const dn_packet *packet = node->exchange.attempt.packet;
  if (node->exchange.step != DN_AWAITING_CTS || from != node->exchange.attempt.to ||
      cts->word != node->exchange.expected) {
    return;
  }
  dm_address address = dn_long_form(from->address);
  dm_announced(&node->agent, &address);
  from->calls_left = 0;
  reached(node, from);
  if (packet != NULL && cts->packets > 0) {
    node->exchange.burst_left = (uint8_t)dn_min32(cts->packets, burst_for(node, packet));
    node->exchange.tries_left = DN_DATA_TRIES;
    send_data_next(node, ended);
    return;
  }
  /* It has no room, or no route. That is no fault of the link's, and the packet stays here. */
  if (packet != NULL) {
    rest(node, from, dn_draw(node, 2) == 0);
    from->awake_quarters = 0;
  }
  dn_end_exchange(node);
}

void dn_take_ack(dn_node *node, uint8_t sequence, int8_t rssi_dbm) {
  dn_attempt *attempt = &node->exchange.attempt;
  if (node->exchange.step != DN_AWAITING_ACK || sequence != node->exchange.expected) {
    return;
  }
  dn_neighbour *to = attempt->to;
  if (to == node->neighbours) {
    to->rssi_dbm = to->proven ? to->rssi_dbm : rssi_dbm;
    dn_note_rssi(to, rssi_dbm);
    to->calls_left = attempt->packet == NULL ? 0 : to->calls_left;
  }
  if (attempt->kind != DN_HANDSHAKE) {
    reached(node, to);
  }
  if (to == node->neighbours && to == node->routing.parent) {
    dn_await_answer(node, attempt->packet);
  }
  if (attempt->packet != NULL) {
    dn_dequeue(node, attempt->packet);
    attempt->packet = dn_head(node, attempt->packet->child);
  }
  if (--node->exchange.burst_left > 0 && attempt->packet != NULL) {
    node->exchange.tries_left = DN_DATA_TRIES;
    send_data_next(node, node->now);
    return;
  }
  /* The receiver waits this long in case its ACK was lost, and starts nothing itself. */
  node->exchange.clear_at = dn_in(node, dn_gap_us(node));
  dn_end_exchange(node);
}
