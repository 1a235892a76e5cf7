/* The receiving end of an exchange, and keeping out of other nodes' exchanges. */
#include "internal.h"

/* The node listens until then, and begins nothing of its own. */
static void expect_frames_until(dn_node *node, dn_us until) {
  node->radio.expect_until = until;
  node->exchange.clear_at = until;
}

/* A packet that it could not pass on is better left where it is. */
static int room_for(const dn_node *node, const dn_beacon *rts) {
  if (rts->rank == DN_DOWNWARD) {
    return DN_QUEUE;
  }
  const dn_route *route = &node->routing.route;
  return route->hops == 0 || route->parent == rts->source ? 0 : dn_room(node, rts->rank);
}

void dn_take_rts(dn_node *node, const dn_beacon *rts, dn_us ended) {
  if (node->exchange.step != DN_IDLE || ended < node->radio.doze_until) {
    return;
  }
  dn_beacon cts = {.kind = DN_CTS,
                   .target = rts->source,
                   .word = (uint16_t)rts->crystal_us,
                   .packets = (uint8_t)dn_min32(rts->packets, room_for(node, rts)),
                   .size = rts->size,
                   .rank = rts->rank};
  dn_ready_beacon(node, &cts, ended + node->config->reply_us);
  node->exchange.step = DN_SENDING_CTS;
  node->exchange.senders_wait_ms = rts->word;
  node->exchange.granted = true;
  dn_us answered = ended + dn_gap_us(node) + DN_BEACON_US;
  expect_frames_until(
      node, answered + (cts.packets == 0 ? 0 : DN_DATA_TRIES * dn_try_us(node, rts->size)));
}

void dn_overhear(dn_node *node, const dn_beacon *beacon, dn_us ended) {
  dn_us until = ended + beacon->packets * dn_try_us(node, beacon->size) +
                (beacon->kind == DN_RTS ? dn_gap_us(node) + DN_BEACON_US : 0);
  node->radio.doze_until = dn_max(node->radio.doze_until, until);
  node->exchange.clear_at = dn_max(node->exchange.clear_at, until);
}

void dn_take_data(dn_node *node, const dn_header *header, const uint8_t *payload, size_t size,
                  dn_us ended) {
  bool after_a_handshake = ended < node->radio.expect_until && node->exchange.granted;
  node->exchange.granted = false;
  /* If the ACK is lost, the frame begins again within this time. */
  int32_t again =
      node->config->ack_wait_us + dn_gap_us(node) + node->config->jitter_us + DN_SLOT_US;
  expect_frames_until(node, ended + (header->more ? DN_DATA_TRIES * dn_try_us(node, size) : again));
  node->radio.transmit_us += DN_AIRTIME_US(3);

  dn_neighbour *from = dn_find(node, header->source);
  bool from_coordinator = from == node->neighbours;
  if (size == 0 || (from != NULL && !from_coordinator && from->last_sequence == header->sequence)) {
    return;
  }
  dm_address address = dn_long_form(header->source);
  if (dm_receive(&node->agent, &address, payload, size)) {
    if (from != NULL) {
      from->last_sequence = header->sequence;
    }
    if (DM_HAS_READING(payload)) {
      node->totals[DM_PACKETS_RECEIVED]++;
      node->totals[DM_DELAY_MS] += node->exchange.senders_wait_ms;
    }
    /* Anybody could play a recording back, but not the handshake before it. */
    if (after_a_handshake && dn_is_own(node, payload)) {
      dn_loop_found(node);
    }
    if (from_coordinator) {
      dn_answer_came(node);
    }
  }
  node->agent_at = node->now;
}
