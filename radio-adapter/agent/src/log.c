/* The readings that a node remembers, so that it can send them late, or again.
 *
 * The records lie end to end, oldest first, and their sequence numbers follow from their places.
 * Each is: u8 flags and count; number ms since the record before; with AGED, the number age_ms that
 * it came with; then for each value, u8 the offset of its name in log->names, or SPELT and the name
 * with its final zero; and a decimal. */
#include "internal.h"

#include <string.h>

#define UNSENT 0x80u
#define CRITICAL 0x40u
#define AGED 0x20u
#define COUNT 0x1Fu
#define SPELT 0xFFu

/* What a frame has left for values beside the longest parent and age, and years of counting. */
#define VALUE_BYTES 47u
#define LONG_ADDRESS_EXTRA_BYTES 6u
#define MOST_VALUES (VALUE_BYTES / 4u)
#define ASKED_BITS 32u

/* 40 days. The clock comes round again after 49. */
#define LONGEST_MEMORY_MS UINT32_C(3456000000)

/* A walk through the records. */
typedef struct {
  dm_reader in;
  uint32_t added_at;
  dm_reading reading;
  dm_value values[MOST_VALUES];
} cursor;

static void rewind_to_oldest(const dm_log *log, cursor *at) {
  dm_read_from(&at->in, log->bytes, log->used);
  at->added_at = log->epoch;
  at->reading.values = at->values;
}

/* Reads the next record, and returns the offset of its flags. */
static size_t step(const dm_log *log, cursor *at) {
  dm_reader *in = &at->in;
  size_t offset = (size_t)(in->next - log->bytes);
  uint8_t flags = dm_get_u8(in);
  at->added_at += dm_get_number(in);
  at->reading.age_ms = (flags & AGED) ? dm_get_number(in) : 0;
  at->reading.critical = (flags & CRITICAL) != 0;
  at->reading.count = flags & COUNT;
  for (dm_value *value = at->values; value < at->values + at->reading.count; value++) {
    uint8_t name = dm_get_u8(in);
    value->channel = name == SPELT ? (const char *)in->next : log->names + name;
    in->next += name == SPELT ? dm_name_size(value->channel) + 1 : 0;
    value->value.mantissa = dm_get_signed(in);
    value->value.exponent = (int8_t)dm_get_u8(in);
  }
  return offset;
}

static void forget_oldest(dm_log *log) {
  cursor at;
  rewind_to_oldest(log, &at);
  if (log->bytes[step(log, &at)] & UNSENT) {
    log->unsent--;
  }
  log->count--;
  log->epoch = at.added_at;
  log->used = (uint16_t)dm_left(&at.in);
  for (size_t i = 0; i < log->used; i++) {
    log->bytes[i] = at.in.next[i];
  }
}

static void forget_stale(dm_agent *agent) {
  dm_log *log = agent->log;
  while (log->count > 0) {
    dm_reader pause;
    dm_read_from(&pause, log->bytes + 1, log->used - 1u);
    if (dm_now(agent) - log->epoch - dm_get_number(&pause) < LONGEST_MEMORY_MS) {
      return;
    }
    forget_oldest(log);
  }
}

/* The offset of a name among the shared ones, which it joins if there is room; or SPELT. */
static size_t share(dm_log *log, const char *name, size_t size) {
  for (size_t at = 0; at + size <= sizeof log->names; at += dm_name_size(log->names + at) + 1) {
    if (log->names[at] == '\0') {
      memcpy(log->names + at, name, size);
    }
    if (memcmp(log->names + at, name, size) == 0) {
      return at;
    }
  }
  return SPELT;
}

static void put_record(dm_log *log, const dm_reading *reading, uint32_t pause_ms, dm_writer *out) {
  dm_put_u8(out, UNSENT | (reading->critical ? CRITICAL : 0) | (reading->age_ms > 0 ? AGED : 0) |
                     reading->count);
  dm_put_number(out, pause_ms);
  if (reading->age_ms > 0) {
    dm_put_number(out, reading->age_ms);
  }
  for (int i = 0; i < reading->count; i++) {
    const dm_value *value = &reading->values[i];
    size_t size = dm_name_size(value->channel) + 1;
    size_t name = share(log, value->channel, size);
    dm_put_u8(out, (uint32_t)name);
    dm_put_bytes(out, (const uint8_t *)value->channel, name == SPELT ? size : 0);
    dm_put_decimal(out, &value->value);
  }
}

static bool fits_a_frame(const dm_agent *agent, const dm_reading *reading) {
  dm_writer out;
  dm_write_into(&out, NULL, 0);
  dm_put_values(reading, &out);
  return out.size + (agent->profile->address.size == 8 ? LONG_ADDRESS_EXTRA_BYTES : 0) <=
         VALUE_BYTES;
}

static void note_resend(dm_agent *agent, dm_reader *in) {
  dm_log *log = agent->log;
  log->asked_from = dm_get_number(in);
  log->asked = dm_get_number(in);
  if (log->asked_from < dm_oldest_remembered(agent)) {
    dm_tell(agent, DM_FIELD_LOG);
  }
}

void dm_log_start(dm_agent *agent, dm_log *log, uint8_t *bytes, size_t size) {
  static const struct dm_log_calls calls = {forget_stale, note_resend};
  memset(log, 0, sizeof *log);
  log->bytes = bytes;
  log->size = (uint16_t)(size > UINT16_MAX ? UINT16_MAX : size);
  log->calls = &calls;
  agent->log = log;
}

bool dm_log_add(dm_agent *agent, const dm_reading *reading) {
  dm_log *log = agent->log;
  if (log == NULL || !dm_well_named(reading) || !fits_a_frame(agent, reading)) {
    return false;
  }
  uint32_t now_ms = dm_now(agent);
  if (log->count == 0) {
    log->epoch = log->newest_at = now_ms;
  }
  dm_writer out;
  dm_write_into(&out, NULL, 0);
  put_record(log, reading, now_ms - log->newest_at, &out);
  if (out.size > log->size) {
    return false;
  }
  while (out.size > log->size - log->used) {
    forget_oldest(log);
  }
  dm_write_into(&out, log->bytes + log->used, out.size);
  put_record(log, reading, now_ms - log->newest_at, &out);
  log->used = (uint16_t)(log->used + out.size);
  log->newest_at = now_ms;
  log->count++;
  log->unsent++;
  agent->readings++;
  return true;
}

static uint32_t asked_bit(const dm_log *log, uint32_t sequence) {
  uint32_t place = sequence - log->asked_from;
  return place < ASKED_BITS ? log->asked & UINT32_C(1) << place : 0;
}

/* Sends the oldest record with all of these flags; given none, the oldest that is asked for. */
static bool send_oldest(dm_agent *agent, uint8_t wanted) {
  dm_log *log = agent->log;
  cursor at;
  rewind_to_oldest(log, &at);
  for (uint32_t sequence = dm_oldest_remembered(agent); sequence != agent->readings; sequence++) {
    uint8_t *flags = &log->bytes[step(log, &at)];
    uint32_t asked = asked_bit(log, sequence);
    if (wanted == 0 ? asked != 0 : (*flags & wanted) == wanted) {
      uint32_t held_ms = dm_now(agent) - at.added_at;
      uint32_t age_ms = at.reading.age_ms + held_ms;
      at.reading.age_ms = age_ms < held_ms ? UINT32_MAX : age_ms;
      *flags &= (uint8_t)~UNSENT;
      log->unsent = (uint16_t)(log->unsent - (wanted != 0));
      log->asked ^= asked;
      return dm_send(agent, &(dm_numbered_reading){&at.reading, sequence, wanted == 0});
    }
  }
  return false;
}

bool dm_log_send(dm_agent *agent) {
  dm_log *log = agent->log;
  if (log == NULL || agent->hops == 0) {
    return false;
  }
  if (log->unsent > 0) {
    return send_oldest(agent, UNSENT | CRITICAL) || send_oldest(agent, UNSENT);
  }
  if (log->asked != 0 && send_oldest(agent, 0)) {
    return true;
  }
  log->asked = 0; /* What is left of it has been forgotten, or was never taken. */
  return false;
}
