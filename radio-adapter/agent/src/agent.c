/* Start-up, and the run that gives each part its turn. */
#include "internal.h"

#include <string.h>

bool dm_start(dm_agent *agent, const dm_profile *profile, const dm_hooks *hooks, void *context) {
  memset(agent, 0, sizeof *agent);
  agent->profile = profile;
  agent->hooks = hooks;
  agent->context = context;
  if (!dm_boot(agent)) {
    return false;
  }
  dm_retuned(agent);
  /* Whole sites power up at once, so the address picks the moment of the hello. */
  uint32_t share = dm_digest(profile->address.bytes, profile->address.size) & 0xFFu;
  dm_arm(agent, DM_TIMER_LOOK, (agent->period_ms >> 8) * share);
  dm_put_off_poll(agent);
  return true;
}

void dm_set_parent(dm_agent *agent, const dm_address *parent, uint8_t hops) {
  if (parent == NULL) {
    agent->hops = 0;
  } else if (hops != agent->hops || dm_compare(parent, &agent->parent) != 0) {
    agent->parent = *parent;
    agent->hops = hops;
    agent->moved = true;
    uint32_t soon_ms = agent->period_ms / 4;
    if (agent->greeted && soon_ms < dm_time_left(agent, DM_TIMER_LOOK)) {
      dm_arm(agent, DM_TIMER_LOOK, soon_ms);
    }
  }
}

static void expire(dm_agent *agent, dm_timer timer) {
  dm_disarm(agent, timer);
  if (timer == DM_TIMER_PROBATION) {
    dm_probation_lapsed(agent);
  } else if (timer == DM_TIMER_ANNOUNCE) {
    dm_announce_next(agent);
  } else if (timer == DM_TIMER_SAMPLE) {
    dm_sample_queue(agent);
  } else if (timer == DM_TIMER_LOOK) {
    dm_look(agent);
  } else if (timer == DM_TIMER_POLL) {
    dm_poll(agent);
  } else {
    dm_flash_rested(agent);
  }
}

uint32_t dm_run(dm_agent *agent) {
  /* Here rather than in dm_receive, which has a frame on its stack. */
  if (agent->commanded) {
    agent->commanded = false;
    dm_command(agent);
  }
  for (int timer = 0; timer < DM_TIMERS; timer++) {
    if (dm_time_left(agent, (dm_timer)timer) == 0) {
      expire(agent, (dm_timer)timer);
    }
  }
  if (agent->log != NULL) {
    agent->log->calls->forget_stale(agent);
  }
  if (agent->retuned) {
    dm_retuned(agent);
  }
  if (agent->due != 0) {
    (void)dm_send(agent, NULL);
  }
  uint32_t soonest = UINT32_MAX;
  for (int timer = 0; timer < DM_TIMERS; timer++) {
    uint32_t left = dm_time_left(agent, (dm_timer)timer);
    soonest = left < soonest ? left : soonest;
  }
  return soonest;
}
