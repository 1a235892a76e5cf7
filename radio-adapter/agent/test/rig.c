#include "rig.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const dm_address RIG_COORDINATOR = {2, {0, 0}};

void rig_check(bool holds, const char *what, const char *file, int line) {
  if (!holds) {
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, what);
    exit(1);
  }
}

static uint32_t now_ms(void *context) {
  return ((const rig *)context)->clock_ms;
}

/* FNV-1a stands in for HMAC; the acceptance test runs the real one against the gateway. */
static void mac(void *context, dm_key key, const uint8_t *message, size_t size,
                uint8_t tag[DM_TAG_BYTES]) {
  uint64_t hash = UINT64_C(0xCBF29CE484222325) + (uint64_t)key;
  (void)context;
  for (size_t i = 0; i < size; i++) {
    hash = (hash ^ message[i]) * UINT64_C(0x100000001B3);
  }
  for (int i = 0; i < DM_TAG_BYTES; i++) {
    tag[i] = (uint8_t)(hash >> 8 * i);
  }
}

static void open_fields(const rig_frame *frame, dm_reader *in) {
  dm_address address;
  dm_read_from(in, frame->bytes + DM_HEADER_BYTES,
               frame->size - DM_HEADER_BYTES - DM_TAG_BYTES - DM_LINK_TAG_BYTES);
  dm_get_address(in, dm_get_number(in), &address);
  dm_get_address(in, dm_get_number(in), &address);
  (void)dm_get_number(in);
  (void)dm_get_number(in);
}

bool rig_field(const rig_frame *frame, uint8_t type, dm_reader *value) {
  dm_reader in;
  uint8_t found;
  open_fields(frame, &in);
  while (dm_get_field(&in, &found, value)) {
    if (found == type) {
      return true;
    }
  }
  return false;
}

/* Every frame that the node makes must be whole fields from end to end. */
static void count_fields(rig *r, const rig_frame *frame) {
  dm_reader in, value;
  uint8_t type;
  open_fields(frame, &in);
  while (dm_get_field(&in, &type, &value)) {
    CHECK(type >= DM_FIELD_READING && type <= DM_FIELD_LOG);
    r->fields_sent[type]++;
  }
  CHECK(!in.failed);
}

static void send_frame(void *context, const dm_address *to, const uint8_t *bytes, size_t size,
                       bool critical) {
  rig *r = context;
  CHECK(size <= DM_FRAME_BYTES && (to->size == 2 || to->size == 8));
  if (size == 0) {
    r->polls++;
    return;
  }
  uint8_t tag[DM_TAG_BYTES];
  mac(NULL, DM_KEY_LINK, bytes, size - DM_LINK_TAG_BYTES, tag);
  CHECK(memcmp(tag, bytes + size - DM_LINK_TAG_BYTES, DM_LINK_TAG_BYTES) == 0);
  rig_frame *frame = &r->frames[r->frame_count++ % RIG_FRAMES];
  frame->to = *to;
  frame->size = size;
  frame->critical = critical;
  memcpy(frame->bytes, bytes, size);
  r->now.totals[DM_PACKETS_SENT]++;
  if ((bytes[1] & (DM_DOWN | DM_HOPS)) == 0) {
    count_fields(r, frame);
  }
}

static size_t load(void *context, uint8_t state[DM_STORAGE_BYTES]) {
  const rig *r = context;
  memcpy(state, r->flash, DM_STORAGE_BYTES);
  return r->flash_size;
}

static bool save(void *context, const uint8_t *state, size_t size) {
  rig *r = context;
  CHECK(size <= DM_STORAGE_BYTES);
  if (r->flash_broken) {
    return false;
  }
  memcpy(r->flash, state, size);
  r->flash_size = size;
  r->flash_writes++;
  return true;
}

static bool apply(void *context, dm_knob knob, const dm_setting *setting) {
  rig *r = context;
  if (r->vetoed & DM_BIT(knob)) {
    return false;
  }
  if (setting == NULL) {
    r->applied[knob] = RIG_UNSET;
  } else if (knob == DM_SLOTS) {
    r->applied[knob] = setting->slots.reservation_count;
  } else if (knob == DM_SYNCHRONIZER || knob == DM_PARENT) {
    r->applied[knob] = setting->address.bytes[setting->address.size - 1];
  } else {
    r->applied[knob] = setting->number;
  }
  return true;
}

static void measure(void *context, dm_measurements *now) {
  *now = ((const rig *)context)->now;
}

static void announce(void *context, const dm_address *neighbour) {
  rig *r = context;
  r->announced_to = *neighbour;
  r->announcements++;
}

void rig_init(rig *r) {
  static const int8_t powers[] = {-20, -8, 0, 4};
  static const dm_radio radio = {
      {10000, 30000000, 320, 5000, 1000, 52200000, 56400000, 56400000, 3000}, -95, 16};
  static const dm_profile profile = {.address = {2, {0x00, 0x2A}},
                                     .knobs = DM_BIT(DM_KNOBS) - 1,
                                     .duty_min_ppm = 1000,
                                     .duty_max_ppm = 500000,
                                     .window_min = 3,
                                     .window_max = 255,
                                     .tx_powers_dbm = powers,
                                     .tx_power_count = sizeof powers,
                                     .radio = &radio,
                                     .defaults = {[DM_DUTY_PPM] = 20000,
                                                  [DM_DATA_WINDOW] = 63,
                                                  [DM_SYNC_WINDOW] = 31,
                                                  [DM_TX_POWER_DBM] = -8,
                                                  [DM_BURST] = 1}};
  memset(r, 0, sizeof *r);
  r->profile = profile;
  r->clock_ms = UINT32_MAX - 90000;
}

bool rig_boot(rig *r) {
  static const dm_hooks hooks = {now_ms, send_frame, mac, load, save, apply, measure, announce};
  for (int knob = 0; knob < DM_KNOBS; knob++) {
    r->applied[knob] = RIG_UNSET;
  }
  if (!dm_start(&r->agent, &r->profile, &hooks, r)) {
    return false;
  }
  dm_set_parent(&r->agent, &RIG_COORDINATOR, 1);
  return true;
}

void rig_run(rig *r, uint32_t ms) {
  for (uint32_t wait = dm_run(&r->agent); wait <= ms; wait = dm_run(&r->agent)) {
    r->clock_ms += wait;
    ms -= wait;
  }
  r->clock_ms += ms;
}

const rig_frame *rig_last(const rig *r) {
  return &r->frames[(r->frame_count - 1) % RIG_FRAMES];
}

void rig_tag(rig_frame *frame) {
  uint8_t tag[DM_TAG_BYTES];
  mac(NULL, DM_KEY_LINK, frame->bytes, frame->size, tag);
  memcpy(frame->bytes + frame->size, tag, DM_LINK_TAG_BYTES);
  frame->size += DM_LINK_TAG_BYTES;
}

rig_frame rig_seal(uint32_t boot, uint32_t number, const uint8_t *fields, size_t size) {
  rig_frame frame = {.bytes = {DM_DISPATCH, DM_DOWN}};
  uint8_t sealed[DM_FRAME_BYTES];
  dm_writer out;
  dm_write_into(&out, sealed, sizeof sealed);
  dm_put_u8(&out, DM_DOWN);
  dm_put_number(&out, boot);
  dm_put_number(&out, number);
  dm_put_bytes(&out, fields, size);
  frame.size = DM_HEADER_BYTES + out.size - 1u + DM_TAG_BYTES;
  CHECK(frame.size + DM_LINK_TAG_BYTES <= DM_FRAME_BYTES);
  memcpy(frame.bytes + DM_HEADER_BYTES, sealed + 1, out.size - 1u);
  mac(NULL, DM_KEY_OWN, sealed, out.size, frame.bytes + frame.size - DM_TAG_BYTES);
  rig_tag(&frame);
  return frame;
}

/* From a buffer of the frame's own size, so that the sanitizer sees any read beyond it. */
bool rig_deliver(rig *r, const rig_frame *frame) {
  uint8_t *exact = malloc(frame->size + (frame->size == 0));
  CHECK(exact != NULL);
  memcpy(exact, frame->bytes, frame->size);
  const dm_address *from = frame->to.size == 0 ? &RIG_COORDINATOR : &frame->to;
  bool taken = dm_receive(&r->agent, from, exact, frame->size);
  free(exact);
  rig_run(r, 0);
  return taken;
}

rig_frame rig_say(rig *r, const uint8_t *fields, size_t size) {
  rig_frame frame = rig_seal(r->agent.stored.boot, ++r->gateway_number, fields, size);
  CHECK(rig_deliver(r, &frame));
  return frame;
}

rig_frame rig_command_part(rig *r, const uint8_t *document, size_t total, size_t from, size_t to) {
  uint8_t fields[DM_FRAME_BYTES];
  dm_writer out;
  dm_write_into(&out, fields, sizeof fields);
  dm_put_field_head(&out, DM_FIELD_COMMAND, 4 + to - from);
  dm_put_u16(&out, dm_digest(document, total));
  dm_put_number(&out, (uint32_t)total);
  dm_put_u8(&out, (uint32_t)(from / DM_UNIT_BYTES));
  dm_put_bytes(&out, document + from, to - from);
  return rig_say(r, fields, out.size);
}

void rig_keep(rig *r) {
  uint16_t digest = dm_digest(r->agent.in_force.bytes, r->agent.in_force.size);
  const uint8_t keep[] = {DM_FIELD_KEEP << 3 | 2, (uint8_t)(digest >> 8), (uint8_t)digest};
  (void)rig_say(r, keep, sizeof keep);
}

void rig_ask_again(rig *r, uint32_t first, uint32_t mask) {
  uint8_t field[12] = {DM_FIELD_RESEND << 3 | DM_LENGTH_FOLLOWS};
  dm_writer out;
  dm_write_into(&out, field + 2, sizeof field - 2);
  dm_put_number(&out, first);
  dm_put_number(&out, mask);
  field[1] = (uint8_t)out.size;
  (void)rig_say(r, field, 2u + out.size);
}

void rig_run_tests(const char *name, void (*const tests[])(rig *), size_t count) {
  for (size_t i = 0; i < count; i++) {
    static rig r;
    rig_init(&r);
    CHECK(rig_boot(&r));
    rig_run(&r, 0);
    while (r.frame_count == 0) {
      rig_run(&r, SECOND);
    }
    tests[i](&r);
  }
  printf("%s: %zu passed, 0 failed\n", name, count);
}
