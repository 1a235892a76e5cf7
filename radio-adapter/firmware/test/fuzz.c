/* Seeded fuzzing under the sanitizers: fuzz SEED ROUNDS. Most input bears the link tag, since
 * random bytes would never get past it. The rig checks that the radio is used rightly, and time
 * passes. */
#include "rig.h"

#include <string.h>

#define VICTIM 2
#define LINK_TAG_BYTES 4u
#define ROUNDS_A_LIFE 2000

static rig site;
static rig *const r = &site;

static uint32_t below(uint32_t bound) {
  return rig_random(r) % bound;
}

/* Small numbers are the addresses, kinds and counts that mean something. */
static uint8_t any_byte(void) {
  return (uint8_t)(below(2) ? below(5) : below(3) ? rig_random(r) : 0xFF);
}

static void tag_from(rig_frame *frame, size_t start) {
  uint8_t tag[DM_TAG_BYTES];
  size_t end = frame->size - LINK_TAG_BYTES;
  rig_tag(frame->bytes + start, end - start, tag);
  memcpy(frame->bytes + end, tag, LINK_TAG_BYTES);
}

/* As soon as the victim's radio can hear. */
static void deliver(const rig_frame *frame) {
  const rig_place *victim = &site.places[VICTIM];
  while (!victim->listening || site.now < victim->on_since + victim->config.wake_up_us) {
    rig_run(r, victim->listening ? victim->config.wake_up_us : victim->timer - site.now);
  }
  rig_deliver(r, VICTIM, frame);
}

static void noise(void) {
  rig_frame frame = {.size = below(DN_FRAME_BYTES) + 1};
  for (size_t i = 0; i < frame.size; i++) {
    frame.bytes[i] = any_byte();
  }
  deliver(&frame);
}

/* A neighbour's SYNC or the victim's own last frame, with some bytes changed. */
static void beacon(void) {
  rig_frame frame = site.places[below(2) ? 1 : 3].last_sync;
  if (below(4) == 0) {
    memcpy(frame.bytes, site.places[VICTIM].node.exchange.frame, DN_BEACON_BYTES);
  }
  frame.size = DN_BEACON_BYTES;
  frame.bytes[5] = (uint8_t)below(40);
  frame.bytes[12] = (uint8_t)below(3);
  frame.bytes[13] = (uint8_t)(below(2) ? VICTIM : 1);
  frame.bytes[14] = 0;
  for (uint32_t changes = below(12); changes > 0; changes--) {
    frame.bytes[5 + below(DN_BEACON_BYTES - 5)] = any_byte();
  }
  tag_from(&frame, 0);
  deliver(&frame);
}

static void data(void) {
  rig_frame frame = {{0x61, 0x88, any_byte(), RIG_PAN & 0xFF, RIG_PAN >> 8, VICTIM, 0, any_byte()},
                     DN_DATA_HEADER_BYTES + below(DM_FRAME_BYTES + 1)};
  for (size_t i = DN_DATA_HEADER_BYTES; i < frame.size; i++) {
    frame.bytes[i] = i == DN_DATA_HEADER_BYTES ? 0x31 : any_byte();
  }
  if (frame.size > DN_DATA_HEADER_BYTES + LINK_TAG_BYTES) {
    tag_from(&frame, DN_DATA_HEADER_BYTES);
  }
  deliver(&frame);
}

static void ack(void) {
  rig_deliver(r, VICTIM,
              &(rig_frame){{2, 0, (uint8_t)site.places[VICTIM].node.exchange.expected}, 3});
}

/* Within what the agent lets through. */
static void setting(void) {
  static const int32_t ranges[DM_SYNCHRONIZER][2] = {
      {1200, 1000000}, {1, 1023},        {1, 1023},    {0, 1},  {-20, 0},
      {0, 3600000},    {1000, 86400000}, {0, 3600000}, {1, 64}, {0, 1}};
  dm_knob knob = (dm_knob)below(DM_KNOBS);
  dm_setting value = {0};
  if (knob == DM_SLOTS) {
    uint8_t band = any_byte();
    value.slots = (dm_slot_plan){.access = (uint8_t)below(3),
                                 .id_count = (uint8_t)(1 + below(255)),
                                 .cycle = (uint16_t)(1 + below(below(8) ? 8 : 65535)),
                                 .critical_band = band / 2,
                                 .owner_band = band,
                                 .reservation_count = (uint8_t)below(DM_MAX_RESERVATIONS + 1)};
    for (int i = 0; i < DM_MAX_RESERVATIONS; i++) {
      value.slots.reservations[i].first_slot = (uint16_t)below(below(8) ? 8 : 65536);
      value.slots.reservations[i].slots = (uint8_t)(1 + below(63));
      value.slots.reservations[i].role = (uint8_t)below(3);
    }
  } else if (knob >= DM_SYNCHRONIZER) {
    value.address = dn_long_form((uint16_t)below(6));
  } else {
    uint32_t span = (uint32_t)(ranges[knob][1] - ranges[knob][0]) + 1;
    value.number = ranges[knob][0] + (int32_t)(below(span) >> below(3) * 6);
  }
  rig_set(r, VICTIM, knob, value);
}

static void reading(void) {
  rig_read(r, 1 + (int)below(3), below(4) == 0);
}

static void pause(void) {
  rig_run(r, below(1u << below(23)));
}

int main(int argc, char **argv) {
  static void (*const moves[])(void) = {noise, beacon,  beacon, beacon, data,   ack,
                                        pause, reading, pause,  pause,  setting};
  CHECK(argc == 3);
  uint64_t chance = strtoull(argv[1], NULL, 10);
  long rounds = strtol(argv[2], NULL, 10);
  for (long round = 0; round < rounds; round++) {
    if (round % ROUNDS_A_LIFE == 0) {
      rig_chain(r, 3);
      site.chance = chance + (uint64_t)round;
      for (int i = 1; i <= 3; i++) {
        rig_boot(r, i);
      }
      rig_run(r, below(8) * MINUTE);
    }
    moves[below(sizeof moves / sizeof *moves)]();
  }
  printf("node: %ld rounds of fuzzing\n", rounds);
  return 0;
}
