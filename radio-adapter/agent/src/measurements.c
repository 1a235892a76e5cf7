/* What the port measures, and the surroundings in it: schedules and neighbours. */
#include "internal.h"

#include <string.h>

#define NOTABLE_DB 6

enum {
  NO_SCHEDULE,
  PRIMARY_SCHEDULE,
  OTHER_SCHEDULE
};

void dm_measure(const dm_agent *agent, dm_measurements *now) {
  memset(now, 0, sizeof *now);
  agent->hooks->measure(agent->context, now);
  if (now->schedule_count > DM_MAX_SCHEDULES) {
    now->schedule_count = DM_MAX_SCHEDULES;
  }
}

void dm_put_surroundings(const dm_measurements *now, dm_detail detail, dm_writer *out) {
  dm_put_u8(out, now->schedule_count);
  for (int i = 0; i < now->schedule_count; i++) {
    dm_put_address(out, &now->schedules[i]);
  }
  if (detail == DM_SCHEDULES_ONLY) {
    return;
  }
  dm_put_u8(out, now->neighbour_count);
  for (int i = 0; i < now->neighbour_count; i++) {
    const dm_neighbour *neighbour = &now->neighbours[i];
    dm_put_address(out, &neighbour->address);
    dm_put_u8(out, detail == DM_IN_FULL ? (uint8_t)neighbour->rssi_dbm : 0u);
    if (neighbour->synchronizer.size == 0) {
      dm_put_u8(out, NO_SCHEDULE);
    } else if (now->schedule_count > 0 &&
               dm_compare(&neighbour->synchronizer, now->schedules) == 0) {
      dm_put_u8(out, PRIMARY_SCHEDULE);
    } else {
      dm_put_u8(out, OTHER_SCHEDULE);
      dm_put_address(out, &neighbour->synchronizer);
    }
  }
}

uint16_t dm_shape(const dm_measurements *now, dm_detail detail) {
  dm_writer out;
  dm_write_into(&out, NULL, 0);
  dm_put_surroundings(now, detail, &out);
  return out.digest;
}

/* The surroundings travel when asked for, or when they differ by more than the usual fading. */
void dm_note_surroundings(dm_news *news) {
  dm_agent *agent = news->agent;
  const dm_measurements *now = &news->now;
  uint16_t members = dm_shape(now, DM_WITHOUT_RSSI);
  bool due = (agent->due & DM_BIT(DM_FIELD_SURROUNDINGS)) || members != agent->surroundings_shape;
  for (int i = 0; i < now->neighbour_count; i++) {
    int faded = now->neighbours[i].rssi_dbm - agent->rssi_dbm[i];
    due |= faded >= NOTABLE_DB || faded <= -NOTABLE_DB;
  }
  if (due) {
    agent->surroundings_shape = members;
    agent->surroundings_digest = dm_shape(now, DM_IN_FULL);
    for (int i = 0; i < now->neighbour_count; i++) {
      agent->rssi_dbm[i] = now->neighbours[i].rssi_dbm;
    }
    dm_tell(agent, DM_FIELD_SURROUNDINGS);
  }
}
