/* The packets that wait, in both directions: critical ones first, then those without a reading.
 * These take only every other turn, or the reports after a change of routes would hold up all else.
 */
#include "internal.h"

#include <string.h>

/* Children's readings leave these places for commands, reports and critical readings. */
#define KEPT_FREE 3

#define FIELD_HEADER_BYTES 5u

#define EACH_PACKET(type, node, p) for (type *p = (node)->queue; p < (node)->queue + DN_QUEUE; p++)

static bool precedes(const dn_packet *a, const dn_packet *b, bool readings_turn) {
  if (a->rank != b->rank) {
    bool neither_critical = a->rank + b->rank == DN_ORDINARY + DN_CONTROL;
    return (a->rank > b->rank) != (readings_turn && neither_critical);
  }
  return a->queued_ms != b->queued_ms ? a->queued_ms - b->queued_ms > INT32_MAX
                                      : (uint8_t)(a->sequence - b->sequence) > INT8_MAX;
}

/* A free place, or else the packet that would leave last. */
static dn_packet *last_place(dn_node *node) {
  dn_packet *last = NULL;
  EACH_PACKET(dn_packet, node, packet) {
    if (packet->size == 0) {
      return packet;
    }
    if (packet != node->exchange.attempt.packet &&
        (last == NULL || precedes(last, packet, false))) {
      last = packet;
    }
  }
  return last;
}

void dn_enqueue(dn_node *node, uint16_t child, const uint8_t *frame, size_t size, bool critical) {
  dn_rank rank = critical ? DN_CRITICAL : DM_HAS_READING(frame) ? DN_ORDINARY : DN_CONTROL;
  dn_packet *place = last_place(node);
  if (place->size != 0) {
    node->totals[DM_DROPPED]++;
    if (place->rank >= rank) {
      return;
    }
  }
  place->queued_ms = place->stamped_ms = dn_now_ms(node);
  place->child = child;
  place->size = (uint8_t)size;
  place->sequence = node->exchange.sequence++;
  place->attempts = 0;
  place->rank = (uint8_t)rank;
  place->own = dn_is_own(node, frame);
  memcpy(place->bytes, frame, size);
  node->outdated = true;
}

dn_packet *dn_head(dn_node *node, uint16_t child) {
  dn_packet *head = NULL;
  EACH_PACKET(dn_packet, node, packet) {
    if (packet->size != 0 && packet->child == child &&
        (head == NULL || precedes(packet, head, node->readings_turn))) {
      head = packet;
    }
  }
  return head;
}

int dn_queued_for(const dn_node *node, uint16_t child) {
  int count = 0;
  EACH_PACKET(const dn_packet, node, packet) {
    count += packet->size != 0 && packet->child == child;
  }
  return count;
}

int dn_queued(const dn_node *node) {
  int count = 0;
  EACH_PACKET(const dn_packet, node, packet) {
    count += packet->size != 0;
  }
  return count;
}

int dn_room(const dn_node *node, uint8_t rank) {
  int vacant = DN_QUEUE - dn_queued(node);
  if (vacant > KEPT_FREE) {
    return vacant - KEPT_FREE;
  }
  return rank == DN_CRITICAL || (rank == DN_CONTROL && vacant > 1);
}

/* The rest wait in the log, so that a backlog of the node's own does not shut its children out. */
bool dn_has_room_for_own(const dn_node *node) {
  int own = 0;
  EACH_PACKET(const dn_packet, node, packet) {
    own += packet->size != 0 && packet->own;
  }
  return own < DN_QUEUE / 2 && dn_room(node, DN_ORDINARY) > 0;
}

void dn_dequeue(dn_node *node, dn_packet *packet) {
  packet->size = 0;
  node->totals[DM_PACKETS_SENT]++;
  node->readings_turn = packet->rank == DN_CONTROL;
}

void dn_drop(dn_node *node, dn_packet *packet) {
  packet->size = 0;
  node->totals[DM_DROPPED]++;
}

void dn_drop_all_for(dn_node *node, uint16_t child) {
  for (dn_packet *packet; (packet = dn_head(node, child)) != NULL;) {
    dn_drop(node, packet);
  }
}

void dn_renew_attempts(dn_node *node) {
  EACH_PACKET(dn_packet, node, packet) {
    packet->attempts = 0;
  }
}

/* A short address travels as twice its value, seven bits to a byte. */
static bool skip_address(const uint8_t **next, uint16_t address) {
  uint32_t rest = 2u * address;
  for (; rest > 0x7Fu; rest >>= 7) {
    if (*(*next)++ != (uint8_t)(rest | 0x80u)) {
      return false;
    }
  }
  return *(*next)++ == rest;
}

/* A message on its way up begins with its origin and that node's parent. */
bool dn_is_own(const dn_node *node, const uint8_t *frame) {
  const uint8_t *next = frame + FIELD_HEADER_BYTES;
  return !DN_GOES_DOWN(frame) && skip_address(&next, node->config->address) &&
         skip_address(&next, node->routing.route.parent);
}
