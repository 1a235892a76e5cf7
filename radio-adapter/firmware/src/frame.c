/* IEEE 802.15.4 frames. Packets travel in data frames. SYNC, RTS and CTS are beacon frames, which
 * every radio's address filter lets through, and which no coordinator takes for data. */
#include "internal.h"

#include <string.h>

#define TYPE_MASK 0x0007u
#define TYPE_ACK 0x0002u
#define PENDING 0x0010u
#define ACK_REQUEST 0x0020u
#define VERSION_2006 0x1000u
/* A short source address. */
#define BEACON_CONTROL 0x8000u
/* Short addresses at both ends, in one PAN. */
#define DATA_CONTROL 0x8841u

#define LINK_TAG_BYTES 4u
#define TAGGED_BYTES (DN_BEACON_BYTES - LINK_TAG_BYTES)
#define PAN_AT 3

/* After the source address: the standard's superframe is not in use, there are no guaranteed slots
 * or pending addresses, and the payload begins with the version. */
static const uint8_t PREFACE[] = {0xFF, 0x0F, 0x00, 0x00, 0x31};

#if defined __BYTE_ORDER__ && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "A beacon is copied from memory, which must hold the least significant byte first"
#endif

#define FIELD(name, bytes)                                                                         \
  { offsetof(dn_beacon, name), bytes }

/* A beacon's payload, between the preface and the link tag. */
static const struct {
  uint8_t offset, sent_bytes;
} FIELDS[] = {FIELD(kind, 1),
              FIELD(target, 2),
              FIELD(packets, 1),
              FIELD(size, 1),
              FIELD(rank, 1),
              FIELD(word, 2),
              FIELD(boot, 2),
              FIELD(crystal_us, 4),
              FIELD(time, 7),
              FIELD(skew, 2),
              FIELD(pattern.synchronizer, 2),
              FIELD(pattern.windows, 2),
              FIELD(pattern.offset_ms, 2),
              FIELD(pattern.data_window, 2),
              FIELD(pattern.sync_window, 1),
              FIELD(awake_quarters, 1),
              FIELD(route.cost, 2),
              FIELD(route.parent, 2),
              FIELD(route.hops, 1)};

/* Least significant byte first, as in all of the standard. */
static uint8_t *put_u16(uint8_t *out, uint32_t value) {
  out[0] = (uint8_t)value;
  out[1] = (uint8_t)(value >> 8);
  return out + 2;
}

static uint16_t u16_at(const uint8_t *in) {
  return (uint16_t)(in[1] << 8 | in[0]);
}

static uint8_t *put_header(dn_node *node, uint32_t control, uint8_t sequence, uint16_t address) {
  uint8_t *out = put_u16(node->exchange.frame, control);
  *out++ = sequence;
  return put_u16(put_u16(out, node->config->pan_id), address);
}

void dn_put_beacon(dn_node *node, const dn_beacon *beacon) {
  uint8_t *out = put_header(node, BEACON_CONTROL, (uint8_t)beacon->crystal_us, beacon->source);
  memcpy(out, PREFACE, sizeof PREFACE);
  out += sizeof PREFACE;
  for (size_t field = 0; field < sizeof FIELDS / sizeof *FIELDS; field++) {
    for (size_t byte = 0; byte < FIELDS[field].sent_bytes; byte++) {
      *out++ = ((const uint8_t *)beacon)[FIELDS[field].offset + byte];
    }
  }
  /* The buffer has room for the bytes of the tag that do not travel. */
  node->port->mac(node->context, DM_KEY_LINK, node->exchange.frame, TAGGED_BYTES, out);
  node->exchange.size = DN_BEACON_BYTES;
}

void dn_put_data(dn_node *node, const dn_header *header, size_t payload_size) {
  uint32_t control = DATA_CONTROL | ACK_REQUEST | (header->more ? PENDING : 0u);
  put_u16(put_header(node, control, header->sequence, header->destination), header->source);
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

/* From the source address on. */
static bool get_beacon(const uint8_t *in, dn_beacon *beacon) {
  *beacon = (dn_beacon){.source = u16_at(in)};
  const uint8_t *next = in + 2 + sizeof PREFACE;
  for (size_t field = 0; field < sizeof FIELDS / sizeof *FIELDS; field++) {
    for (size_t byte = 0; byte < FIELDS[field].sent_bytes; byte++) {
      ((uint8_t *)beacon)[FIELDS[field].offset + byte] = *next++;
    }
  }
  return memcmp(in + 2, PREFACE, sizeof PREFACE) == 0 && beacon->kind <= DN_CTS &&
         beacon->size <= DM_FRAME_BYTES && beacon->pattern.synchronizer != DN_NOBODY &&
         beacon->source != DN_COORDINATOR && beacon->source != DN_NOBODY;
}

dn_frame_type dn_parse(const dn_node *node, const uint8_t *frame, size_t size, dn_header *header,
                       dn_beacon *beacon) {
  if (size < 3) {
    return DN_FOREIGN;
  }
  uint32_t control = u16_at(frame);
  header->more = (control & PENDING) != 0;
  header->sequence = frame[2];
  if ((control & TYPE_MASK) == TYPE_ACK) {
    return size == 3 ? DN_ACK : DN_FOREIGN;
  }
  if (size < DN_DATA_HEADER_BYTES || size > DN_FRAME_BYTES ||
      u16_at(frame + PAN_AT) != node->config->pan_id) {
    return DN_FOREIGN;
  }
  if ((control & ~(PENDING | ACK_REQUEST | VERSION_2006)) == DATA_CONTROL) {
    header->destination = u16_at(frame + PAN_AT + 2);
    header->source = u16_at(frame + PAN_AT + 4);
    return DN_DATA;
  }
  return control == BEACON_CONTROL && size == DN_BEACON_BYTES &&
                 get_beacon(frame + PAN_AT + 2, beacon) &&
                 beacon->source != node->config->address && has_link_tag(node, frame)
             ? DN_BEACON
             : DN_FOREIGN;
}
