/* Other clocks as this node's crystal sees them: their time, their rate, and the doubt in both. */
#include "internal.h"

#define WHOLE_RATE (INT64_C(1) << 26)

/* Long enough to drown the jitter, and short enough to follow the temperature. */
#define FULL_BASELINE_S 120
#define LEAST_BASELINE_S 2

/* How far two rates wander apart with temperature between two samples. */
#define WANDER_PPM 3

dn_us dn_schedule_time(const dn_clock *clock, dn_us local) {
  dn_us elapsed = local - clock->at;
  return clock->time + elapsed + elapsed * clock->skew / WHOLE_RATE;
}

dn_us dn_local_time(const dn_clock *clock, dn_us time) {
  dn_us elapsed = time - clock->time;
  return clock->at + elapsed - elapsed * clock->skew / (WHOLE_RATE + clock->skew);
}

static int32_t widest_ppm(const dn_config *config) {
  return 2 * config->crystal_ppm + WANDER_PPM;
}

bool dn_learn_rate(const dn_config *config, dn_crystal *crystal, dn_us elapsed, uint32_t lead_us) {
  dn_us baseline = crystal->anchor_age_us + elapsed;
  uint32_t wrapped = lead_us - crystal->anchor_lead_us;
  dn_us gained = wrapped > INT32_MAX ? (dn_us)wrapped - (INT64_C(1) << 32) : wrapped;
  /* Twice what the crystals allow, as one that is out of its range must not make a node deaf. */
  dn_us possible = 2 * (baseline * widest_ppm(config) / DN_SECOND + 2 * config->jitter_us);
  if (gained > possible || gained < -possible) {
    return false;
  }
  int32_t baseline_s = dn_within(baseline, FULL_BASELINE_S * DN_SECOND) / DN_SECOND;
  if (baseline_s >= LEAST_BASELINE_S && baseline_s >= crystal->baseline_s) {
    crystal->drift = (int16_t)dn_within(gained * WHOLE_RATE / baseline, INT16_MAX);
    crystal->baseline_s = (uint16_t)baseline_s;
  }
  if (baseline_s == FULL_BASELINE_S) {
    crystal->anchor_lead_us = lead_us;
    baseline = 0;
  }
  crystal->anchor_age_us = (uint32_t)baseline;
  return true;
}

static int32_t doubt_ppm(const dn_config *config, const dn_crystal *crystal) {
  return crystal->baseline_s == 0 ? widest_ppm(config)
                                  : WANDER_PPM + 2 * config->jitter_us / crystal->baseline_s;
}

int32_t dn_doubt(const dn_config *config, const dn_crystal *crystal, dn_us elapsed) {
  return dn_within(elapsed * doubt_ppm(config, crystal) / DN_SECOND, DN_SECOND);
}

int32_t dn_seconds_to_doubt(const dn_config *config, const dn_crystal *crystal, int32_t doubt_us) {
  return doubt_us / doubt_ppm(config, crystal);
}
