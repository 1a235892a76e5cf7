/* IEEE 802.15.4 frames. Packets travel in data frames. SYNC, RTS and CTS are beacon frames, which
 * every radio's address filter lets through, and which no coordinator takes for data. */
#include "internal.h"

#define TYPE_MASK 0x0007u
#define TYPE_ACK 0x0002u
#define PENDING 0x0010u
#define ACK_REQUEST 0x0020u
#define VERSION_2006 0x1000u
/* A short source address. */
#define BEACON_CONTROL 0x8000u
/* Short addresses at both ends, in one PAN. */
#define DATA_CONTROL 0x8841u

/* The standard's superframe is not in use, and there are no guaranteed slots or pending addresses.
 */
#define NO_SUPERFRAME 0x00000FFFu
#define VERSION 0x31u
#define DOWNWARD 0x10
#define LINK_TAG_BYTES 4u
#define TAGGED_BYTES (DN_BEACON_BYTES - LINK_TAG_BYTES)

/* Least significant byte first, as in all of the standard. */
static void put(uint8_t **next, uint32_t value, int size) {
  for (int i = 0; i < size; i++) {
    *(*next)++ = (uint8_t)(value >> 8 * i);
  }
}

static uint32_t get(const uint8_t **next, int size) {
  uint32_t value = 0;
  for (int i = 0; i < size; i++) {
    value |= (uint32_t) * (*next)++ << 8 * i;
  }
  return value;
}

static uint16_t get_u16(const uint8_t **next) {
  return (uint16_t)get(next, 2);
}

void dn_put_beacon(dn_node *node, const dn_beacon *beacon) {
  uint8_t *out = node->exchange.frame;
  put(&out, BEACON_CONTROL, 2);
  *out++ = (uint8_t)beacon->crystal_us;
  put(&out, node->config->pan_id, 2);
  put(&out, beacon->source, 2);
  put(&out, NO_SUPERFRAME, 4);
  *out++ = VERSION;
  *out++ = (uint8_t)(beacon->kind | beacon->rank << 2 | (beacon->downward ? DOWNWARD : 0));
  put(&out, beacon->target, 2);
  *out++ = beacon->packets;
  *out++ = beacon->size;
  put(&out, beacon->word, 2);
  put(&out, beacon->boot, 2);
  put(&out, beacon->crystal_us, 4);
  put(&out, (uint32_t)beacon->time, 4);
  put(&out, (uint32_t)((uint64_t)beacon->time >> 32), 3);
  put(&out, (uint16_t)beacon->skew, 2);
  put(&out, beacon->pattern.synchronizer, 2);
  put(&out, beacon->pattern.windows, 2);
  put(&out, beacon->pattern.offset_ms, 2);
  put(&out, beacon->pattern.data_window, 2);
  *out++ = (uint8_t)dn_min(beacon->pattern.sync_window, UINT8_MAX);
  *out++ = beacon->awake_quarters;
  put(&out, beacon->route.cost, 2);
  put(&out, beacon->route.parent, 2);
  *out++ = beacon->route.hops;
  /* The buffer has room for the bytes of the tag that do not travel. */
  node->port->mac(node->context, DM_KEY_LINK, node->exchange.frame, TAGGED_BYTES, out);
  node->exchange.size = DN_BEACON_BYTES;
}

void dn_put_data(dn_node *node, const dn_header *header, size_t payload_size) {
  uint8_t *out = node->exchange.frame;
  put(&out, DATA_CONTROL | ACK_REQUEST | (header->more ? PENDING : 0u), 2);
  *out++ = header->sequence;
  put(&out, node->config->pan_id, 2);
  put(&out, header->destination, 2);
  put(&out, header->source, 2);
  node->exchange.size = (uint8_t)(DN_DATA_HEADER_BYTES + payload_size);
}

/* Takes as long wherever the difference lies. */
static bool has_link_tag(const dn_node *node, const uint8_t *frame) {
  uint8_t tag[DM_TAG_BYTES];
  uint8_t difference = 0;
  node->port->mac(node->context, DM_KEY_LINK, frame, TAGGED_BYTES, tag);
  for (size_t i = 0; i < LINK_TAG_BYTES; i++) {
    difference |= tag[i] ^ frame[TAGGED_BYTES + i];
  }
  return difference == 0;
}

static bool get_beacon(const uint8_t *in, dn_beacon *beacon) {
  beacon->source = get_u16(&in);
  bool ours = get(&in, 4) == NO_SUPERFRAME && *in++ == VERSION;
  uint8_t flags = *in++;
  beacon->kind = flags & 3u;
  beacon->rank = flags >> 2 & 3u;
  beacon->downward = (flags & DOWNWARD) != 0;
  beacon->target = get_u16(&in);
  beacon->packets = *in++;
  beacon->size = *in++;
  beacon->word = get_u16(&in);
  beacon->boot = get_u16(&in);
  beacon->crystal_us = get(&in, 4);
  beacon->time = get(&in, 4);
  beacon->time += (dn_us)get(&in, 3) << 32;
  beacon->skew = (int16_t)((int32_t)(get_u16(&in) ^ 0x8000u) - 0x8000);
  beacon->pattern.synchronizer = get_u16(&in);
  beacon->pattern.windows = get_u16(&in);
  beacon->pattern.offset_ms = get_u16(&in);
  beacon->pattern.data_window = get_u16(&in);
  beacon->pattern.sync_window = *in++;
  beacon->awake_quarters = *in++;
  beacon->route.cost = get_u16(&in);
  beacon->route.parent = get_u16(&in);
  beacon->route.hops = *in;
  return ours && beacon->kind <= DN_CTS && beacon->rank <= DN_CRITICAL &&
         beacon->size <= DM_FRAME_BYTES && beacon->pattern.synchronizer != DN_NOBODY &&
         beacon->source != DN_COORDINATOR && beacon->source != DN_NOBODY;
}

dn_frame_type dn_parse(const dn_node *node, const uint8_t *frame, size_t size, dn_header *header,
                       dn_beacon *beacon) {
  if (size < 3) {
    return DN_FOREIGN;
  }
  const uint8_t *in = frame;
  uint32_t control = get(&in, 2);
  header->more = (control & PENDING) != 0;
  header->sequence = *in++;
  if ((control & TYPE_MASK) == TYPE_ACK) {
    return size == 3 ? DN_ACK : DN_FOREIGN;
  }
  if (size < DN_DATA_HEADER_BYTES || size > DN_FRAME_BYTES ||
      get_u16(&in) != node->config->pan_id) {
    return DN_FOREIGN;
  }
  if ((control & ~(PENDING | ACK_REQUEST | VERSION_2006)) == DATA_CONTROL) {
    header->destination = get_u16(&in);
    header->source = get_u16(&in);
    return DN_DATA;
  }
  return control == BEACON_CONTROL && size == DN_BEACON_BYTES && get_beacon(in, beacon) &&
                 beacon->source != node->config->address && has_link_tag(node, frame)
             ? DN_BEACON
             : DN_FOREIGN;
}
