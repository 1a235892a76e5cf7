/* What each knob's value may be. */
#include "internal.h"

#define HOUR_MS INT32_C(3600000)

static bool get_slots(dm_reader *in, dm_slot_plan *plan) {
  plan->access = dm_get_u8(in);
  plan->id = dm_get_u8(in);
  plan->id_count = dm_get_u8(in);
  plan->cycle = dm_get_u16(in);
  plan->critical_band = dm_get_u8(in);
  plan->owner_band = dm_get_u8(in);
  plan->reservation_count = dm_get_u8(in);
  if (plan->access > 2 || plan->reservation_count > DM_MAX_RESERVATIONS ||
      plan->owner_band < plan->critical_band || (plan->id > 0 && plan->id >= plan->id_count) ||
      (plan->access == 1 && (plan->id_count == 0 || plan->cycle == 0))) {
    return false;
  }
  for (int i = 0; i < plan->reservation_count; i++) {
    plan->reservations[i].first_slot = dm_get_u16(in);
    uint8_t packed = dm_get_u8(in);
    plan->reservations[i].slots = packed & 0x3Fu;
    plan->reservations[i].role = packed >> 6;
    if (plan->reservations[i].slots == 0 || plan->reservations[i].role > 2) {
      return false;
    }
  }
  return true;
}

static bool in_range(const dm_profile *profile, dm_knob knob, int32_t value) {
  static const struct {
    int16_t min;
    int32_t max;
  } limits[DM_SYNCHRONIZER] = {
      [DM_DUTY_PPM] = {1, 1000000},
      [DM_DATA_WINDOW] = {0, 1023},
      [DM_SYNC_WINDOW] = {0, 1023},
      [DM_SOLE_SCHEDULE] = {0, 1},
      [DM_TX_POWER_DBM] = {-40, 30},
      [DM_EVENT_HOLD_MS] = {0, HOUR_MS},
      [DM_REPORT_PERIOD_MS] = {1000, 24 * HOUR_MS},
      [DM_WAKE_OFFSET_MS] = {0, HOUR_MS},
      [DM_BURST] = {1, 64},
      [DM_CLOCK_AVERAGING] = {0, 1},
  };
  if (value < limits[knob].min || value > limits[knob].max) {
    return false;
  }
  if (knob == DM_DUTY_PPM) {
    return value >= profile->duty_min_ppm && value <= profile->duty_max_ppm;
  }
  if (knob == DM_DATA_WINDOW || knob == DM_SYNC_WINDOW) {
    return value >= profile->window_min && value <= profile->window_max;
  }
  return knob != DM_TX_POWER_DBM || profile->tx_power_count == 0 ||
         (value >= profile->tx_powers_dbm[0] &&
          value <= profile->tx_powers_dbm[profile->tx_power_count - 1]);
}

bool dm_get_setting(const dm_profile *profile, dm_knob knob, dm_reader *in, dm_setting *setting) {
  bool valid = (profile->knobs & DM_BIT(knob)) != 0;

  if (knob == DM_SLOTS) {
    valid &= get_slots(in, &setting->slots);
  } else if (knob >= DM_SYNCHRONIZER) {
    dm_get_address(in, dm_get_number(in), &setting->address);
  } else if (knob == DM_TX_POWER_DBM) {
    setting->number = dm_get_signed(in);
  } else {
    uint32_t number = dm_get_number(in);
    setting->number = number > INT32_MAX ? -1 : (int32_t)number;
  }
  /* Bytes left over would mean something that this firmware cannot do. */
  return valid && !in->failed && dm_left(in) == 0 &&
         (knob >= DM_SYNCHRONIZER || in_range(profile, knob, setting->number));
}
