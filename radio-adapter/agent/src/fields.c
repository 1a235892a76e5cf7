/* The values of the fields that a node sends. */
#include "internal.h"

#define HAS_ACTIVITY 32u
#define KEEPS_LOG 64u
#define MAX_NAME_BYTES 24u
#define FULL_CHARGE_PPM UINT32_C(1000000)

static void put_capabilities(const dm_profile *profile, dm_writer *out) {
  dm_put_number(out, profile->knobs);
  dm_put_number(out, (uint32_t)profile->duty_min_ppm);
  dm_put_number(out, (uint32_t)profile->duty_max_ppm);
  dm_put_number(out, (uint32_t)profile->window_min);
  dm_put_number(out, (uint32_t)profile->window_max);
  dm_put_u8(out, profile->tx_power_count);
  for (int i = 0; i < profile->tx_power_count; i++) {
    dm_put_signed(out, profile->tx_powers_dbm[i]);
  }
  const dm_radio *radio = profile->radio;
  dm_put_u8(out, radio != NULL);
  if (radio != NULL) {
    for (int i = 0; i < DM_TRAITS; i++) {
      dm_put_number(out, radio->traits[i]);
    }
    dm_put_signed(out, radio->sensitivity_dbm);
    dm_put_number(out, radio->queue_capacity);
  }
}

static void put_activity(const dm_news *news, dm_writer *out) {
  const dm_agent *agent = news->agent;
  uint32_t received = news->now.totals[DM_PACKETS_RECEIVED] - agent->totals[DM_PACKETS_RECEIVED];
  dm_put_number(out, news->interval_ms);
  for (int total = 0; total < DM_TOTALS; total++) {
    uint32_t difference = news->now.totals[total] - agent->totals[total];
    if (total != DM_DELAY_MS) {
      dm_put_number(out, difference);
      continue;
    }
    dm_put_number(out, received == 0 ? 0 : difference / received);
    dm_put_u8(out, DM_QUEUE_SAMPLES);
    dm_put_bytes(out, agent->queue, DM_QUEUE_SAMPLES);
    dm_put_number(out, news->inter_arrival_ms);
  }
}

static void put_report(const dm_news *news, dm_writer *out) {
  const dm_agent *agent = news->agent;
  const dm_measurements *now = &news->now;
  dm_put_number(out, agent->version);
  dm_put_u16(out, agent->settings_digest);
  dm_put_u16(out, agent->surroundings_digest);
  dm_put_u8(out, agent->hops);
  dm_put_number(out, (dm_quiet_ms(agent, news->next_periods) + 999) / 1000);
  dm_put_u8(out, (now->has & (HAS_ACTIVITY - 1)) | (news->with_activity ? HAS_ACTIVITY : 0u) |
                     (agent->log != NULL ? KEEPS_LOG : 0u));
  if (now->has & DM_HAS_RSSI) {
    dm_put_u8(out, (uint8_t)now->parent_rssi_dbm);
  }
  if (now->has & DM_HAS_VOLTAGE) {
    dm_put_number(out, now->battery_mv);
  }
  if (now->has & DM_HAS_CHARGE) {
    dm_put_number(out, now->charge_ppm > FULL_CHARGE_PPM ? FULL_CHARGE_PPM : now->charge_ppm);
  }
  if (now->has & DM_HAS_CAPACITY) {
    dm_put_decimal(out, &now->capacity_joules);
  }
  if (now->has & DM_HAS_TEMPERATURE) {
    dm_put_signed(out, now->temperature_decicelsius);
  }
  if (news->with_activity) {
    put_activity(news, out);
  }
}

void dm_put_values(const dm_reading *reading, dm_writer *out) {
  for (const dm_value *value = reading->values; value < reading->values + reading->count; value++) {
    size_t size = dm_name_size(value->channel);
    dm_put_u8(out, (uint32_t)size);
    dm_put_bytes(out, (const uint8_t *)value->channel, size);
    dm_put_decimal(out, &value->value);
  }
}

static void put_reading(const dm_numbered_reading *reading, dm_writer *out) {
  const dm_reading *taken = reading->taken;
  dm_put_number(out, reading->sequence);
  dm_put_number(out, taken->age_ms);
  dm_put_u8(out, (uint32_t)taken->count << 1 | taken->critical);
  dm_put_values(taken, out);
  if (reading->resent) {
    dm_put_u8(out, 1);
  }
}

size_t dm_name_size(const char *name) {
  size_t size = 0;
  for (char c = *name; c != '\0'; c = name[++size]) {
    bool letter = (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
    if (size == MAX_NAME_BYTES ||
        !(letter || (c >= '0' && c <= '9') || c == '_' || c == '-' || c == '.')) {
      return 0;
    }
  }
  return size;
}

bool dm_well_named(const dm_reading *reading) {
  for (int i = 0; i < reading->count; i++) {
    if (dm_name_size(reading->values[i].channel) == 0) {
      return false;
    }
  }
  return true;
}

void dm_put_value(const dm_news *news, uint32_t field, dm_writer *out) {
  const dm_agent *agent = news->agent;
  if (field == DM_FIELD_READING) {
    put_reading(news->reading, out);
  } else if (field == DM_FIELD_REPORT) {
    put_report(news, out);
  } else if (field == DM_FIELD_CAPABILITIES) {
    put_capabilities(agent->profile, out);
  } else if (field == DM_FIELD_SETTINGS) {
    dm_put_bytes(out, agent->in_force.bytes, agent->in_force.size);
  } else if (field == DM_FIELD_SURROUNDINGS) {
    dm_put_surroundings(&news->now, DM_IN_FULL, out);
  } else if (field == DM_FIELD_PROBATION) {
    dm_put_u16(out, agent->settings_digest);
  } else if (field == DM_FIELD_LOG) {
    dm_put_number(out, dm_oldest_remembered(agent));
    dm_put_number(out, agent->readings - agent->log->unsent);
  } else {
    dm_put_number(out, agent->floor);
  }
}
