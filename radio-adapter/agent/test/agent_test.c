#include "rig.h"

#include <string.h>

#define FIELD(type, size) ((type) << 3 | (size))
#define COMMAND(r, document) rig_command_part(r, document, sizeof document, 0, sizeof document)
#define LONG_ADDRESS(last)                                                                         \
  {                                                                                                \
    8, {                                                                                           \
      0x00, 0x13, 0xA2, 0x00, 0x40, 0x00, 0x0A, last                                               \
    }                                                                                              \
  }

static const uint8_t SLOW[] = {1, 0, FIELD(DM_DUTY_PPM, 2), 0x88, 0x27};       /* 5000 ppm */
static const uint8_t FAST[] = {2, 0, FIELD(DM_DUTY_PPM, 3), 0xA0, 0x8D, 0x06}; /* 100000 ppm */
static const dm_value WARM = {"temp", {215, -1}};
static const dm_reading ROUTINE = {.values = &WARM, .count = 1};

static void says_hello_and_then_reports(rig *r) {
  CHECK(r->applied[DM_DUTY_PPM] == 20000 && r->applied[DM_TX_POWER_DBM] == -8);
  CHECK(r->fields_sent[DM_FIELD_CAPABILITIES] == 1 && r->fields_sent[DM_FIELD_SETTINGS] == 1);
  CHECK(r->fields_sent[DM_FIELD_REPORT] == 1 && r->frame_count <= 3);
}

static void reports_ever_more_rarely_until_something_changes(rig *r) {
  rig_run(r, 2 * HOUR);
  int reports = r->fields_sent[DM_FIELD_REPORT];
  rig_run(r, 10 * 32 * MINUTE);
  CHECK(r->fields_sent[DM_FIELD_REPORT] == reports + 10);
  r->now.battery_mv = 2400;
  rig_run(r, MINUTE);
  CHECK(r->fields_sent[DM_FIELD_REPORT] == reports + 11);
  rig_run(r, 2 * HOUR);
  reports = r->fields_sent[DM_FIELD_REPORT];
  r->now.totals[DM_PACKETS_SENT] += 30;
  rig_run(r, MINUTE);
  CHECK(r->fields_sent[DM_FIELD_REPORT] == reports + 1);
}

static void a_lasting_backlog_is_news_only_at_its_start_and_end(rig *r) {
  rig_run(r, 2 * HOUR);
  int reports = r->fields_sent[DM_FIELD_REPORT];
  r->now.queue_length = 9;
  rig_run(r, MINUTE);
  CHECK(r->fields_sent[DM_FIELD_REPORT] == reports + 1);
  rig_run(r, HOUR);
  CHECK(r->fields_sent[DM_FIELD_REPORT] == reports + 5);
  r->now.queue_length = 0;
  rig_run(r, 2 * MINUTE);
  CHECK(r->fields_sent[DM_FIELD_REPORT] > reports + 5);
}

static void a_new_parent_is_reported_within_a_quarter_period(rig *r) {
  const dm_address relay = {2, {0, 7}};
  rig_run(r, 2 * HOUR);
  dm_set_parent(&r->agent, &relay, 2);
  rig_run(r, 15 * SECOND);
  dm_reader report;
  CHECK(rig_last(r)->to.bytes[1] == 7 && rig_field(rig_last(r), DM_FIELD_REPORT, &report));
}

static void reports_ride_on_readings(rig *r) {
  rig_run(r, HOUR);
  int frames = r->frame_count, reports = r->fields_sent[DM_FIELD_REPORT];
  for (int i = 0; i < 288; i++) {
    CHECK(dm_read(&r->agent, &ROUTINE));
    rig_run(r, 5 * MINUTE);
  }
  CHECK(r->frame_count - frames <= 288 + 2 && r->fields_sent[DM_FIELD_REPORT] - reports >= 45);
}

static void a_reading_carries_its_sequence_age_and_urgency(rig *r) {
  const uint8_t expected[] = {1, 0xE8, 0x07, 3, 4, 't', 'e', 'm', 'p', 0xAE, 0x03, 0xFF};
  dm_reader value;
  CHECK(dm_read(&r->agent, &ROUTINE) && dm_read(&r->agent, &(dm_reading){&WARM, 1, 1000, true}));
  CHECK(rig_last(r)->critical && rig_last(r)->bytes[1] == (DM_CARRIES_READING | DM_CRITICAL));
  CHECK(rig_field(rig_last(r), DM_FIELD_READING, &value) && dm_left(&value) == sizeof expected);
  CHECK(memcmp(value.next, expected, sizeof expected) == 0);
}

static void refuses_readings_that_it_cannot_send(rig *r) {
  const dm_value bad = {"a,b", {1, 0}}, wordy = {"a_rather_long_name", {1, 0}};
  const dm_value many[] = {wordy, wordy, wordy, wordy};
  int frames = r->frame_count;
  CHECK(!dm_read(&r->agent, &(dm_reading){&bad, 1, 0, false}) &&
        !dm_read(&r->agent, &(dm_reading){many, 4, 0, false}));
  dm_set_parent(&r->agent, NULL, 0);
  CHECK(!dm_read(&r->agent, &ROUTINE) && r->frame_count == frames);
}

static void neighbours_travel_only_when_they_change(rig *r) {
  dm_neighbour crowd[DM_MAX_NEIGHBOURS + 5];
  for (uint8_t i = 0; i < DM_MAX_NEIGHBOURS + 5; i++) {
    crowd[i] = (dm_neighbour){LONG_ADDRESS(i), LONG_ADDRESS(99), -70};
  }
  r->now.neighbours = crowd;
  r->now.neighbour_count = DM_MAX_NEIGHBOURS + 5;
  rig_run(r, HOUR);
  int parts = r->fields_sent[DM_FIELD_SURROUNDINGS];
  crowd[3].rssi_dbm = -74;
  rig_run(r, HOUR);
  CHECK(parts > 5 && r->fields_sent[DM_FIELD_SURROUNDINGS] == parts);
  crowd[3].rssi_dbm = -80;
  rig_run(r, HOUR);
  CHECK(r->fields_sent[DM_FIELD_SURROUNDINGS] > parts);
}

static void only_a_silent_first_hop_polls(rig *r) {
  r->polls = 0;
  for (int i = 0; i < 10; i++) {
    CHECK(dm_read(&r->agent, &ROUTINE));
    rig_run(r, 20 * SECOND);
  }
  CHECK(r->polls == 0);
  rig_run(r, 6 * SECOND);
  CHECK(r->polls == 1);
  dm_set_parent(&r->agent, &RIG_COORDINATOR, 2);
  rig_run(r, HOUR);
  CHECK(r->polls == 1);
}

static void keeps_settings_that_the_gateway_confirms(rig *r) {
  dm_reader probation;
  COMMAND(r, SLOW);
  CHECK(r->applied[DM_DUTY_PPM] == 5000 && rig_field(rig_last(r), DM_FIELD_PROBATION, &probation));
  rig_keep(r);
  rig_run(r, HOUR);
  CHECK(r->fields_sent[DM_FIELD_PROBATION] == 1);
  CHECK(rig_boot(r) && r->applied[DM_DUTY_PPM] == 5000 && r->applied[DM_DATA_WINDOW] == 63);
}

static void falls_back_without_an_answer(rig *r) {
  const uint8_t risky[] = {3, 0, FIELD(DM_DUTY_PPM, 2), 0x88, 0x27, FIELD(DM_PARENT, 1), 14};
  const uint8_t wrong_keep[] = {FIELD(DM_FIELD_KEEP, 2), 0, 0};
  COMMAND(r, FAST);
  rig_keep(r);
  COMMAND(r, risky);
  rig_say(r, wrong_keep, sizeof wrong_keep);
  rig_run(r, 309 * SECOND);
  CHECK(r->applied[DM_PARENT] == 7 && r->fields_sent[DM_FIELD_PROBATION] == 1 + 6);
  rig_run(r, SECOND);
  CHECK(r->applied[DM_DUTY_PPM] == 100000 && r->applied[DM_PARENT] == RIG_UNSET);
  CHECK(r->agent.version == 2 && r->fields_sent[DM_FIELD_SETTINGS] == 1 + 1 + 6 + 1);
}

static void unproven_settings_do_not_survive_a_reboot(rig *r) {
  COMMAND(r, SLOW);
  CHECK(rig_boot(r) && r->applied[DM_DUTY_PPM] == 20000);
}

static void takes_what_it_can_and_names_the_rest(rig *r) {
  const uint8_t mixed[] = {1,
                           0,
                           FIELD(DM_DUTY_PPM, 1),
                           5,
                           FIELD(DM_BURST, 1),
                           4,
                           FIELD(DM_DATA_WINDOW, 1),
                           7,
                           FIELD(30, 2),
                           1,
                           2};
  r->vetoed = DM_BIT(DM_DATA_WINDOW);
  COMMAND(r, mixed);
  CHECK(r->applied[DM_BURST] == 4 && r->applied[DM_DUTY_PPM] == 20000);
  CHECK(r->agent.in_force.bytes[1] == (DM_BIT(DM_DUTY_PPM) | DM_BIT(DM_DATA_WINDOW)));
}

static void joins_the_parts_of_a_command_in_any_order(rig *r) {
  const uint8_t plan[] = {1, 0,   FIELD(DM_SLOTS, 7), 14, 2, 0, 0, 0, 0, 0, 0, 2, 0, 1, 2, 0,
                          3, 0x41};
  rig_command_part(r, plan, sizeof plan, 16, sizeof plan);
  rig_command_part(r, plan, sizeof plan, 0, 8);
  CHECK(r->applied[DM_SLOTS] == RIG_UNSET);
  rig_command_part(r, plan, sizeof plan, 8, 16);
  CHECK(r->applied[DM_SLOTS] == 2);
}

static void writes_the_flash_once_an_hour_at_most(rig *r) {
  for (int i = 0; i < 12 * 60; i++) {
    COMMAND(r, FAST);
    rig_keep(r);
    rig_run(r, MINUTE);
    COMMAND(r, SLOW);
    rig_keep(r);
    rig_run(r, MINUTE);
  }
  rig_run(r, HOUR);
  CHECK(r->flash_writes >= 24 && r->flash_writes <= 27);
  CHECK(rig_boot(r) && r->applied[DM_DUTY_PPM] == 5000);
}

static void will_not_start_without_counting_its_boot(rig *r) {
  r->flash_broken = true;
  CHECK(!rig_boot(r));
}

static void refuses_replays_before_and_after_a_reboot(rig *r) {
  rig_frame recorded = COMMAND(r, SLOW);
  COMMAND(r, FAST);
  rig_keep(r);
  for (int i = 0; i < 50; i++) {
    CHECK(!rig_deliver(r, &recorded));
  }
  CHECK(r->applied[DM_DUTY_PPM] == 100000 && r->fields_sent[DM_FIELD_FLOOR] == 1);
  CHECK(rig_boot(r) && !rig_deliver(r, &recorded) && r->applied[DM_DUTY_PPM] == 100000);
}

static void refuses_every_flipped_bit_and_a_seal_by_the_link_key_alone(rig *r) {
  const uint8_t ask[] = {FIELD(DM_FIELD_ASK, 1), DM_BIT(DM_FIELD_CAPABILITIES)};
  const rig_frame genuine = rig_seal(1, 1, ask, sizeof ask);
  for (size_t bit = 0; bit < 8 * genuine.size; bit++) {
    rig_frame forged = genuine;
    forged.bytes[bit / 8] ^= (uint8_t)DM_BIT(bit % 8);
    CHECK(!rig_deliver(r, &forged));
    forged.size -= DM_LINK_TAG_BYTES;
    if (bit / 8 >= DM_HEADER_BYTES && bit / 8 < forged.size) {
      rig_tag(&forged);
      CHECK(!rig_deliver(r, &forged));
    }
  }
  CHECK(rig_deliver(r, &genuine) && r->fields_sent[DM_FIELD_CAPABILITIES] == 2);
}

static void renumbers_after_its_flash_was_erased(rig *r) {
  const uint8_t behind[] = {FIELD(DM_FIELD_HEARD, 1), 0}, ahead[] = {FIELD(DM_FIELD_HEARD, 1), 99};
  rig_say(r, behind, sizeof behind);
  CHECK(r->agent.stored.boot == 1);
  rig_say(r, ahead, sizeof ahead);
  CHECK(r->agent.stored.boot == 2 && r->fields_sent[DM_FIELD_CAPABILITIES] == 2);
  rig_frame later_boot = rig_seal(40, 1, ahead, sizeof ahead);
  CHECK(rig_deliver(r, &later_boot) && rig_boot(r) && r->agent.stored.boot == 42);
}

static void forwards_up_and_adds_its_wait(rig *r) {
  rig_frame up = {LONG_ADDRESS(0xBC), {DM_DISPATCH, DM_CRITICAL | 2, 0, 0, 5, 1, 2, 3}, 20, false};
  rig_tag(&up);
  CHECK(rig_deliver(r, &up));
  rig_frame sent = *rig_last(r);
  dm_stamp(&r->agent, sent.bytes, sent.size, 2996);
  CHECK(sent.critical && sent.bytes[1] == (DM_CRITICAL | 3) && sent.size == up.size);
  CHECK((sent.bytes[3] << 8 | sent.bytes[4]) == 305 && rig_deliver(r, &sent));
  up.bytes[1] = DM_HOPS;
  up.size -= DM_LINK_TAG_BYTES;
  rig_tag(&up);
  CHECK(!rig_deliver(r, &up));
}

static void forwards_down_by_address_or_by_a_known_nickname(rig *r) {
  rig_frame down = {.bytes = {DM_DISPATCH, DM_DOWN | 2, 0, 0, 9, 0xF9, 0x2A, 14, 77}, .size = 20};
  rig_frame up = {LONG_ADDRESS(0xBC), {DM_DISPATCH}, 20, false};
  rig_tag(&down);
  rig_tag(&up);
  CHECK(!rig_deliver(r, &down) && rig_deliver(r, &up) && rig_deliver(r, &down));
  rig_frame second = *rig_last(r);
  CHECK(dm_compare(&second.to, &up.to) == 0 && second.size == down.size - 2);
  CHECK(rig_deliver(r, &second) && rig_last(r)->to.bytes[1] == 7);
  CHECK(memcmp(rig_last(r)->bytes, "\x31\x80\0\0\x09\x4d", 6) == 0);
}

static void tells_each_neighbour_on_an_old_schedule_before_dropping_it(rig *r) {
  const uint8_t unify[] = {1, 0, FIELD(DM_SOLE_SCHEDULE, 1), 1, FIELD(DM_SYNCHRONIZER, 1), 18};
  const dm_address old = {2, {0, 5}}, target = {2, {0, 9}};
  const dm_neighbour neighbours[] = {{{2, {0, 4}}, old, -70},
                                     {{2, {0, 3}}, target, -70},
                                     {{2, {0, 2}}, old, -70},
                                     {RIG_COORDINATOR, {0}, -70}};
  dm_address schedules[] = {old, target};
  r->now = (dm_measurements){
      .schedules = schedules, .schedule_count = 2, .neighbours = neighbours, .neighbour_count = 4};
  COMMAND(r, unify);
  rig_keep(r);
  rig_run(r, MINUTE);
  CHECK(r->applied[DM_SYNCHRONIZER] == 9 && r->announcements == 0);
  schedules[0] = target;
  schedules[1] = old;
  rig_run(r, MINUTE);
  CHECK(r->announcements > 1 && r->announced_to.bytes[1] == 2);
  dm_announced(&r->agent, &neighbours[2].address);
  rig_run(r, 0);
  CHECK(r->announced_to.bytes[1] == 4 && r->applied[DM_SOLE_SCHEDULE] == 0);
  dm_announced(&r->agent, &neighbours[0].address);
  rig_run(r, 0);
  CHECK(r->applied[DM_SOLE_SCHEDULE] == 1);
}

int main(void) {
  static void (*const tests[])(rig *) = {
      says_hello_and_then_reports,
      reports_ever_more_rarely_until_something_changes,
      a_lasting_backlog_is_news_only_at_its_start_and_end,
      a_new_parent_is_reported_within_a_quarter_period,
      reports_ride_on_readings,
      a_reading_carries_its_sequence_age_and_urgency,
      refuses_readings_that_it_cannot_send,
      neighbours_travel_only_when_they_change,
      only_a_silent_first_hop_polls,
      keeps_settings_that_the_gateway_confirms,
      falls_back_without_an_answer,
      unproven_settings_do_not_survive_a_reboot,
      takes_what_it_can_and_names_the_rest,
      joins_the_parts_of_a_command_in_any_order,
      writes_the_flash_once_an_hour_at_most,
      will_not_start_without_counting_its_boot,
      refuses_replays_before_and_after_a_reboot,
      refuses_every_flipped_bit_and_a_seal_by_the_link_key_alone,
      renumbers_after_its_flash_was_erased,
      forwards_up_and_adds_its_wait,
      forwards_down_by_address_or_by_a_known_nickname,
      tells_each_neighbour_on_an_old_schedule_before_dropping_it,
  };
  rig_run_tests("agent", tests, sizeof tests / sizeof *tests);
  return 0;
}
