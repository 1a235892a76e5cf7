#include "rig.h"

#include <stdio.h>
#include <string.h>

#define DAY (24 * HOUR)
#define KEEPS_LOG 0x40u

static dm_log memory;
static uint8_t bytes[1200];

static void start_log(rig *r, size_t size) {
  dm_log_start(&r->agent, &memory, bytes + sizeof bytes - size, size);
}

static void add(rig *r, int32_t mantissa, bool critical) {
  const dm_value value = {"temp", {mantissa, -1}};
  CHECK(dm_log_add(&r->agent, &(dm_reading){&value, 1, 0, critical}));
}

/* One a minute, each sent at once. */
static void take(rig *r, int count) {
  for (int i = 0; i < count; i++) {
    add(r, 200 + i, false);
    CHECK(dm_log_send(&r->agent));
    rig_run(r, MINUTE);
  }
}

typedef struct {
  uint32_t sequence, age_ms;
  char channel[25];
  int32_t mantissa;
  bool resent;
} sent_reading;

/* Has the log send a reading of one value, and reads it from the frame. */
static sent_reading next(rig *r) {
  sent_reading sent = {0};
  dm_reader in;
  CHECK(dm_log_send(&r->agent) && rig_field(rig_last(r), DM_FIELD_READING, &in));
  sent.sequence = dm_get_number(&in);
  sent.age_ms = dm_get_number(&in);
  CHECK(dm_get_u8(&in) >> 1 == 1);
  for (size_t i = 0, size = dm_get_u8(&in); i < size; i++) {
    sent.channel[i] = (char)dm_get_u8(&in);
  }
  sent.mantissa = dm_get_signed(&in);
  (void)dm_get_u8(&in);
  CHECK(!in.failed);
  sent.resent = dm_get_u8(&in) == 1;
  return sent;
}

static bool last_frame_says_log_holds(const rig *r, uint32_t oldest, uint32_t end) {
  dm_reader in;
  return rig_field(rig_last(r), DM_FIELD_LOG, &in) && dm_get_number(&in) == oldest &&
         dm_get_number(&in) == end;
}

static void sends_the_frame_that_a_node_without_a_log_would(rig *r) {
  static rig plain;
  const dm_value values[] = {{"temp", {-215, -1}}, {"rh", {INT32_MAX, 3}}, {"temp", {0, 0}}};
  const dm_reading reading = {values, 3, 1500, true};
  plain = *r;
  plain.agent.context = &plain;
  start_log(r, sizeof bytes);
  CHECK(dm_read(&plain.agent, &reading) && dm_log_add(&r->agent, &reading));
  CHECK(r->frame_count == plain.frame_count - 1);
  CHECK(dm_log_send(&r->agent) && !dm_log_send(&r->agent));
  CHECK(rig_last(r)->size == rig_last(&plain)->size && rig_last(r)->critical);
  CHECK(memcmp(rig_last(r)->bytes, rig_last(&plain)->bytes, rig_last(r)->size) == 0);
}

static void holds_readings_without_a_parent_while_the_clock_wraps(rig *r) {
  const dm_value value = {"temp", {215, -1}};
  start_log(r, sizeof bytes);
  dm_set_parent(&r->agent, NULL, 0);
  uint32_t before = r->clock_ms;
  CHECK(dm_log_add(&r->agent, &(dm_reading){&value, 1, 700, false}));
  rig_run(r, HOUR);
  add(r, 216, false);
  rig_run(r, MINUTE);
  CHECK(r->clock_ms < before && !dm_log_send(&r->agent));
  dm_set_parent(&r->agent, &RIG_COORDINATOR, 1);
  CHECK(next(r).age_ms == HOUR + MINUTE + 700);
  CHECK(next(r).age_ms == MINUTE);
}

static void sends_critical_then_unsent_then_asked_for_and_each_once(rig *r) {
  start_log(r, sizeof bytes);
  take(r, 3);
  add(r, 1, false);
  add(r, 2, true);
  rig_ask_again(r, 0, 0x6D); /* 0, 2, the unsent 3, and two that were never taken */
  CHECK(next(r).sequence == 4);
  sent_reading unsent = next(r), first = next(r), second = next(r);
  CHECK(unsent.sequence == 3 && !unsent.resent);
  CHECK(first.sequence == 0 && first.resent && first.mantissa == 200 && first.age_ms == 3 * MINUTE);
  CHECK(second.sequence == 2 && second.resent && second.mantissa == 202);
  CHECK(!dm_log_send(&r->agent));
  take(r, 2);
  CHECK(!dm_log_send(&r->agent));
}

static void holds_150_readings_in_1200_bytes_and_says_what_it_has_forgotten(rig *r) {
  start_log(r, 1200);
  take(r, 400);
  rig_ask_again(r, 249, 0x80000003u);
  CHECK(last_frame_says_log_holds(r, 250, 400));
  sent_reading oldest = next(r);
  CHECK(oldest.sequence == 250 && oldest.mantissa == 450 && oldest.age_ms == 150 * MINUTE);
  CHECK(next(r).sequence == 280 && !dm_log_send(&r->agent));
}

static void forgets_even_unsent_readings_when_it_is_full(rig *r) {
  start_log(r, 15);
  for (int i = 0; i < 10; i++) {
    add(r, i, false);
  }
  for (uint32_t sequence = 7; sequence < 10; sequence++) {
    CHECK(next(r).sequence == sequence);
  }
  CHECK(!dm_log_send(&r->agent));
  rig_ask_again(r, 6, 3);
  CHECK(last_frame_says_log_holds(r, 7, 10) && next(r).sequence == 7);
}

static void forgets_a_reading_before_its_age_could_wrap(rig *r) {
  start_log(r, sizeof bytes);
  take(r, 1);
  rig_run(r, 20 * DAY);
  take(r, 1);
  rig_run(r, 35 * DAY);
  rig_ask_again(r, 0, 3);
  CHECK(last_frame_says_log_holds(r, 1, 2));
  CHECK(next(r).age_ms == 35 * DAY + MINUTE && !dm_log_send(&r->agent));
}

static void copies_any_number_of_names(rig *r) {
  char name[25];
  const dm_value value = {name, {1, 0}};
  start_log(r, sizeof bytes);
  for (int i = 30; i > 0; i--) {
    snprintf(name, sizeof name, "probe%d", i);
    CHECK(dm_log_add(&r->agent, &(dm_reading){&value, 1, 0, false}));
  }
  for (int i = 30; i > 0; i--) {
    snprintf(name, sizeof name, "probe%d", i);
    sent_reading sent = next(r);
    CHECK(strcmp(sent.channel, name) == 0);
  }
}

static void takes_only_readings_that_it_will_be_able_to_resend(rig *r) {
  const dm_address far = {8, {1, 2, 3, 4, 5, 6, 7, 8}};
  const dm_value bad = {"a,b", {1, 0}};
  dm_value two[] = {{"twenty_letters_or_so", {1, 0}}, {"twenty_one_letters_so", {100, 0}}};
  const dm_reading longest = {two, 2, UINT32_MAX - 1, false};
  CHECK(!dm_log_add(&r->agent, &(dm_reading){two, 1, 0, false}) && !dm_log_send(&r->agent));
  start_log(r, sizeof bytes);
  CHECK(!dm_log_add(&r->agent, &(dm_reading){&bad, 1, 0, false}));
  CHECK(!dm_log_add(&r->agent, &longest));
  two[1].value.mantissa = 1;
  CHECK(!dm_read(&r->agent, &longest));
  r->agent.stored.boot = 2000000;
  r->agent.number = r->agent.readings = 200000000;
  dm_set_parent(&r->agent, &far, 2);
  CHECK(dm_log_add(&r->agent, &longest) && dm_log_send(&r->agent));
  rig_ask_again(r, 200000000, 1);
  CHECK(dm_log_send(&r->agent));
}

static void a_report_names_the_log_and_on_its_own_shows_the_last_reading_sent(rig *r) {
  dm_reader report;
  start_log(r, sizeof bytes);
  take(r, 120);
  int logs = r->fields_sent[DM_FIELD_LOG], frames = r->frame_count;
  take(r, 120);
  CHECK(r->fields_sent[DM_FIELD_LOG] == logs && r->frame_count == frames + 120);
  add(r, 1, false);
  rig_run(r, 32 * MINUTE);
  CHECK(last_frame_says_log_holds(r, 91, 240) && rig_field(rig_last(r), DM_FIELD_REPORT, &report));
  report.next += 6;
  (void)dm_get_number(&report);
  CHECK(dm_get_u8(&report) & KEEPS_LOG);
}

static void a_node_without_a_log_ignores_a_resend(rig *r) {
  int frames = r->frame_count;
  rig_ask_again(r, 0, 1);
  CHECK(r->frame_count == frames && r->fields_sent[DM_FIELD_LOG] == 0);
}

static void numbers_its_readings_anew_after_its_flash_was_erased(rig *r) {
  start_log(r, 16);
  take(r, 5);
  rig_frame from_a_later_boot = rig_seal(7, 1, bytes, 0);
  CHECK(rig_deliver(r, &from_a_later_boot) && dm_boot_count(&r->agent) == 8);
  CHECK(last_frame_says_log_holds(r, 0, 2));
  rig_ask_again(r, 0, 1);
  CHECK(next(r).mantissa == 203);
}

int main(void) {
  static void (*const tests[])(rig *) = {
      sends_the_frame_that_a_node_without_a_log_would,
      holds_readings_without_a_parent_while_the_clock_wraps,
      sends_critical_then_unsent_then_asked_for_and_each_once,
      holds_150_readings_in_1200_bytes_and_says_what_it_has_forgotten,
      forgets_even_unsent_readings_when_it_is_full,
      forgets_a_reading_before_its_age_could_wrap,
      copies_any_number_of_names,
      takes_only_readings_that_it_will_be_able_to_resend,
      a_report_names_the_log_and_on_its_own_shows_the_last_reading_sent,
      a_node_without_a_log_ignores_a_resend,
      numbers_its_readings_anew_after_its_flash_was_erased,
  };
  rig_run_tests("log", tests, sizeof tests / sizeof *tests);
  return 0;
}
