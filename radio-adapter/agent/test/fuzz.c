/* Seeded fuzzing under the sanitizers: fuzz SEED ROUNDS. Most input is properly tagged, since
 * random bytes would never get past the tags to the parsers. */
#include "rig.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint64_t state;

static uint32_t any(void) {
  state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
  return (uint32_t)(state >> 32);
}

static uint32_t below(uint32_t bound) {
  return any() % bound;
}

/* Of every length, not nearly always the longest. */
static uint32_t any_size(void) {
  uint32_t shift = below(32);
  return any() >> shift;
}

static void fill(uint8_t *bytes, size_t size) {
  for (size_t i = 0; i < size; i++) {
    bytes[i] = (uint8_t)(below(2) ? any() : below(4));
  }
}

static dm_address any_address(void) {
  dm_address address = {below(2) ? 2 : 8, {0}};
  fill(address.bytes, address.size);
  return address;
}

static void noise_changes_nothing(rig *r) {
  rig_frame frame = {.size = below(DM_FRAME_BYTES + 1)};
  dm_agent before;
  fill(frame.bytes, frame.size);
  frame.bytes[0] = DM_DISPATCH;
  memcpy(&before, &r->agent, sizeof before);
  CHECK(!dm_receive(&r->agent, &RIG_COORDINATOR, frame.bytes, frame.size));
  CHECK(memcmp(&before, &r->agent, sizeof before) == 0);
}

static void relay_anything(rig *r) {
  rig_frame frame = {.to = any_address(), .size = below(DM_FRAME_BYTES - DM_LINK_TAG_BYTES + 1)};
  fill(frame.bytes, frame.size);
  frame.bytes[0] = DM_DISPATCH;
  rig_tag(&frame);
  (void)rig_deliver(r, &frame);
}

static void say_anything(rig *r) {
  uint8_t fields[70];
  size_t size = below(sizeof fields);
  fill(fields, sizeof fields);
  fields[0] = (uint8_t)((DM_FIELD_COMMAND + below(5)) << 3 | below(8));
  fields[1] = below(2) ? (uint8_t)below((uint32_t)size + 1) : fields[1];
  (void)rig_say(r, fields, size);
}

static void put_knob(dm_writer *out, uint32_t knob) {
  uint8_t bytes[32];
  dm_writer value;
  dm_write_into(&value, bytes, sizeof bytes);
  if (knob == DM_SLOTS) {
    fill(bytes, sizeof bytes);
    bytes[7] = (uint8_t)below(DM_MAX_RESERVATIONS + 2);
    value.size = (uint16_t)(8 + 3 * bytes[7]);
  } else if (knob >= DM_SYNCHRONIZER) {
    dm_address address = any_address();
    dm_put_address(&value, &address);
  } else {
    dm_put_number(&value, any_size());
  }
  dm_put_field_head(out, knob, value.size);
  dm_put_bytes(out, bytes, value.size);
}

static void command_anything(rig *r) {
  uint8_t document[127];
  dm_writer out;
  dm_write_into(&out, document, sizeof document);
  dm_put_number(&out, below(70000));
  dm_put_u8(&out, 0);
  for (uint32_t knobs = below(8); knobs > 0; knobs--) {
    put_knob(&out, below(DM_KNOBS + 1));
  }
  size_t total = out.size < sizeof document ? out.size : sizeof document;
  if (below(4) == 0) {
    fill(document + below((uint32_t)total), 1);
  }
  for (size_t from = 0; from < total; from += 40) {
    (void)rig_command_part(r, document, total, from, from + 40 < total ? from + 40 : total);
  }
  if (below(2)) {
    rig_keep(r);
  }
}

static void measure_anything(rig *r) {
  static dm_address schedules[DM_MAX_SCHEDULES + 1];
  static dm_neighbour neighbours[DM_MAX_NEIGHBOURS + 1];
  for (int i = 0; i < DM_TOTALS; i++) {
    r->now.totals[i] += any_size();
  }
  r->now.has = (uint8_t)any();
  r->now.charge_ppm = any_size();
  r->now.capacity_joules.mantissa = -(int32_t)(any_size() >> 1) - 1;
  r->now.schedules = schedules;
  r->now.neighbours = neighbours;
  r->now.schedule_count = (uint8_t)below(DM_MAX_SCHEDULES + 2);
  r->now.neighbour_count = (uint8_t)below(DM_MAX_NEIGHBOURS + 2);
  for (int i = 0; i < r->now.schedule_count; i++) {
    schedules[i] = any_address();
  }
  for (int i = 0; i < r->now.neighbour_count; i++) {
    neighbours[i] = (dm_neighbour){any_address(), any_address(), (int8_t) - (int)below(128)};
  }
  dm_address parent = any_address();
  dm_set_parent(&r->agent, &parent, (uint8_t)below(20));
}

static void read_anything(rig *r) {
  const dm_value value = {"abcdefghijklmnopqrstuvwxyz" + below(27),
                          {(int32_t)(any_size() >> 1), 0}};
  const dm_value values[] = {value, value, value, value};
  const dm_reading reading = {values, (uint8_t)below(5), any_size(), below(4) == 0};
  (void)(r->agent.log == NULL ? dm_read : dm_log_add)(&r->agent, &reading);
}

static void ask_for_any_readings(rig *r) {
  rig_ask_again(r, below(4) ? r->agent.readings - below(64) : any_size(), any_size());
}

/* Whatever the log took, it can send. */
static void send_from_the_log(rig *r) {
  for (uint32_t room = below(4); room > 0; room--) {
    bool due = r->agent.log != NULL && r->agent.log->unsent > 0 && r->agent.hops > 0;
    CHECK(dm_log_send(&r->agent) || !due);
  }
}

/* At the end of its buffer, so that the sanitizer sees any byte beyond it. */
static void start_any_log(rig *r) {
  static dm_log log;
  static uint8_t bytes[400];
  size_t size = below(sizeof bytes);
  dm_log_start(&r->agent, &log, bytes + sizeof bytes - size, size);
}

static void boot_from_damaged_flash(rig *r) {
  fill(r->flash + sizeof r->agent.stored.boot + below(DM_SETTINGS_BYTES), 2);
  r->profile.address = any_address();
  CHECK(rig_boot(r));
  if (below(2)) {
    start_any_log(r);
  }
}

int main(int argc, char **argv) {
  static void (*const moves[])(rig *) = {noise_changes_nothing, relay_anything,   say_anything,
                                         command_anything,      measure_anything, read_anything,
                                         ask_for_any_readings,  send_from_the_log};
  static rig r;
  CHECK(argc == 3);
  state = strtoull(argv[1], NULL, 10);
  unsigned long rounds = strtoul(argv[2], NULL, 10);
  rig_init(&r);
  CHECK(rig_boot(&r));
  for (unsigned long round = 0; round < rounds; round++) {
    (below(300) == 0 ? boot_from_damaged_flash : moves[below(sizeof moves / sizeof *moves)])(&r);
    rig_run(&r, below(5000));
    CHECK(r.agent.in_force.size <= DM_SETTINGS_BYTES);
    CHECK(r.applied[DM_DUTY_PPM] >= r.profile.duty_min_ppm &&
          r.applied[DM_DUTY_PPM] <= r.profile.duty_max_ppm);
  }
  CHECK(r.fields_sent[DM_FIELD_PROBATION] > 0 && r.fields_sent[DM_FIELD_LOG] > 0 &&
        r.announcements > 0);
  printf("fuzz: %lu rounds, %d frames sent\n", rounds, r.frame_count);
  return 0;
}
