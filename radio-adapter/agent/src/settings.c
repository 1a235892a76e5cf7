/* The settings in force, their probation, and the flash. */
#include "internal.h"

#include <string.h>

#define STORAGE_FORMAT 1u
#define PROBATION_TRIES 6u
#define MOST_DOUBLINGS 3u
#define MOST_PATIENCE_MS UINT32_C(3600000)
#define FLASH_REST_MS UINT32_C(3600000)
#define LONGEST_WAKE_MS UINT32_C(1000000)

static uint32_t number_in_force(const dm_agent *agent, dm_knob knob) {
  dm_reader value;
  return dm_find_knob(&agent->in_force, knob, &value) ? dm_get_number(&value)
                                                      : (uint32_t)agent->profile->defaults[knob];
}

static void retime(dm_agent *agent) {
  const dm_radio *radio = agent->profile->radio;
  uint32_t ppm = number_in_force(agent, DM_DUTY_PPM);
  uint32_t wake_ms =
      radio == NULL || ppm == 0 ? 0 : radio->traits[DM_LISTEN_WINDOW_US] * 1000u / ppm;
  uint32_t period_ms = number_in_force(agent, DM_REPORT_PERIOD_MS);
  agent->wake_ms = wake_ms > LONGEST_WAKE_MS ? LONGEST_WAKE_MS : wake_ms;
  agent->period_ms = period_ms == 0 ? DM_DEFAULT_PERIOD_MS : period_ms;
}

/* Applies what differs in wanted, and returns the mask of the knobs that changed. A knob that
 * wanted lacks stays as it is, unless the node is falling back. */
static uint32_t apply_changes(dm_agent *agent, const dm_document *wanted, uint32_t *refused) {
  uint32_t changed = 0;
  for (int i = 0; i < DM_KNOBS; i++) {
    dm_knob knob = (dm_knob)i;
    dm_reader value, old;
    dm_setting setting;
    bool had = dm_find_knob(&agent->in_force, knob, &old);
    if (!dm_find_knob(wanted, knob, &value)) {
      if (had && knob >= DM_SYNCHRONIZER && wanted == &agent->stored.good &&
          dm_apply(agent, knob, NULL)) {
        changed |= DM_BIT(knob);
      }
    } else if (!had || dm_left(&old) != dm_left(&value) ||
               memcmp(old.next, value.next, dm_left(&old)) != 0) {
      bool taken =
          dm_get_setting(agent->profile, knob, &value, &setting) && dm_apply(agent, knob, &setting);
      *(taken ? &changed : refused) |= DM_BIT(knob);
    }
  }
  return changed;
}

/* No value that a knob takes is long enough for the result to outgrow its buffer. */
static void restate(dm_agent *agent, const dm_document *wanted, uint32_t changed,
                    uint32_t refused) {
  dm_document next;
  dm_writer out;
  dm_reader value;
  dm_write_into(&out, next.bytes, sizeof next.bytes);
  agent->version = (uint16_t)dm_open_document(wanted, &value);
  dm_put_number(&out, agent->version);
  dm_put_number(&out, refused);
  for (uint32_t knob = 0; knob < DM_KNOBS; knob++) {
    if (dm_find_knob((changed & DM_BIT(knob)) ? wanted : &agent->in_force, (dm_knob)knob, &value)) {
      dm_put_field_head(&out, knob, dm_left(&value));
      dm_put_bytes(&out, value.next, dm_left(&value));
    }
  }
  next.size = (uint8_t)out.size;
  agent->in_force = next;
  agent->settings_digest = out.digest;
}

static bool adopt(dm_agent *agent, const dm_document *wanted) {
  uint32_t refused = 0;
  uint16_t version = agent->version;
  uint32_t changed = apply_changes(agent, wanted, &refused);
  restate(agent, wanted, changed, refused);
  retime(agent);
  agent->retuned |= changed != 0 || version != agent->version;
  return changed != 0;
}

bool dm_save(dm_agent *agent) {
  return agent->hooks->save(agent->context, (const uint8_t *)&agent->stored, sizeof agent->stored);
}

/* At most one write an hour, under a policy that retunes every minute. */
void dm_flash_rested(dm_agent *agent) {
  if (agent->unsaved) {
    agent->unsaved = !dm_save(agent);
    dm_arm(agent, DM_TIMER_FLASH, FLASH_REST_MS);
  }
}

static void prove(dm_agent *agent) {
  agent->tries_left = 0;
  dm_disarm(agent, DM_TIMER_PROBATION);
  if (memcmp(&agent->stored.good, &agent->in_force, 1u + agent->in_force.size) != 0) {
    agent->stored.good = agent->in_force;
    agent->unsaved = true;
    if (!(agent->armed & DM_BIT(DM_TIMER_FLASH))) {
      dm_arm(agent, DM_TIMER_FLASH, 0);
    }
  }
}

static void put_defaults(const dm_profile *profile, dm_document *document) {
  dm_writer out, size;
  dm_write_into(&out, document->bytes, sizeof document->bytes);
  dm_put_u16(&out, 0);
  for (uint32_t knob = 0; knob < DM_SYNCHRONIZER; knob++) {
    uint32_t value = (uint32_t)profile->defaults[knob];
    if (knob == DM_TX_POWER_DBM) {
      value = profile->defaults[knob] < 0 ? ~(value << 1) : value << 1;
    }
    if (knob == DM_REPORT_PERIOD_MS && value == 0) {
      value = DM_DEFAULT_PERIOD_MS;
    }
    if (profile->knobs & DM_BIT(knob)) {
      dm_write_into(&size, NULL, 0);
      dm_put_number(&size, value);
      dm_put_field_head(&out, knob, size.size);
      dm_put_number(&out, value);
    }
  }
  document->size = (uint8_t)out.size;
}

bool dm_boot(dm_agent *agent) {
  put_defaults(agent->profile, &agent->command);
  (void)adopt(agent, &agent->command);
  size_t size = agent->hooks->load(agent->context, (uint8_t *)&agent->stored);
  if (size != sizeof agent->stored || agent->stored.format != STORAGE_FORMAT) {
    agent->stored.boot = 0;
  } else if (dm_well_formed(&agent->stored.good)) {
    (void)adopt(agent, &agent->stored.good);
  }
  agent->stored.boot++;
  agent->stored.format = STORAGE_FORMAT;
  agent->stored.good = agent->in_force;
  return dm_save(agent);
}

/* Twice the round trip at first, then longer: a slow answer is often due to congestion. */
static void await_answer(dm_agent *agent) {
  uint32_t way_ms = agent->wake_ms * agent->hops;
  way_ms = 4 * (way_ms > agent->transit_ms ? way_ms : agent->transit_ms);
  way_ms = way_ms < DM_LEAST_PATIENCE_MS ? DM_LEAST_PATIENCE_MS : way_ms;
  way_ms = way_ms > MOST_PATIENCE_MS ? MOST_PATIENCE_MS : way_ms;
  uint32_t failures = PROBATION_TRIES - agent->tries_left;
  dm_arm(agent, DM_TIMER_PROBATION,
         way_ms << (failures < MOST_DOUBLINGS ? failures : MOST_DOUBLINGS));
}

void dm_command(dm_agent *agent) {
  if (!dm_well_formed(&agent->command)) {
    return;
  }
  if (adopt(agent, &agent->command)) {
    agent->tries_left = PROBATION_TRIES;
    await_answer(agent);
  } else if (agent->tries_left == 0) {
    prove(agent);
  }
  dm_tell(agent, DM_FIELD_SETTINGS);
}

void dm_keep(dm_agent *agent, uint16_t digest) {
  if (agent->tries_left > 0 && digest == agent->settings_digest) {
    prove(agent);
  }
}

void dm_probation_lapsed(dm_agent *agent) {
  if (--agent->tries_left > 0) {
    await_answer(agent);
  } else {
    (void)adopt(agent, &agent->stored.good);
  }
  dm_tell(agent, DM_FIELD_SETTINGS);
}
