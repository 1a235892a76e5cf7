/* Start-up, timers and polls. */
#include "internal.h"

#include <string.h>

#define WINDOWS_PER_POLL 50u
#define LONGEST_POLL_MS UINT32_C(300000)

uint32_t dm_now(const dm_agent *agent) {
  return agent->hooks->now_ms(agent->context);
}

void dm_arm(dm_agent *agent, dm_timer timer, uint32_t delay_ms) {
  agent->deadlines[timer] = dm_now(agent) + delay_ms;
  agent->armed |= (uint8_t)DM_BIT(timer);
}

void dm_disarm(dm_agent *agent, dm_timer timer) {
  agent->armed &= (uint8_t)~DM_BIT(timer);
}

static uint32_t time_left(const dm_agent *agent, dm_timer timer) {
  if (!(agent->armed & DM_BIT(timer))) {
    return UINT32_MAX;
  }
  uint32_t left = agent->deadlines[timer] - dm_now(agent);
  return left > INT32_MAX ? 0 : left;
}

void dm_tell(dm_agent *agent, uint32_t field) {
  agent->due |= (uint16_t)DM_BIT(field);
}

void dm_measure(const dm_agent *agent, dm_measurements *now) {
  memset(now, 0, sizeof *now);
  agent->hooks->measure(agent->context, now);
  if (now->schedule_count > DM_MAX_SCHEDULES) {
    now->schedule_count = DM_MAX_SCHEDULES;
  }
}

static void put_off_poll(dm_agent *agent) {
  uint32_t delay_ms = agent->wake_ms * WINDOWS_PER_POLL;
  delay_ms = delay_ms > LONGEST_POLL_MS ? LONGEST_POLL_MS : delay_ms;
  dm_arm(agent, DM_TIMER_POLL, delay_ms < DM_LEAST_PATIENCE_MS ? DM_LEAST_PATIENCE_MS : delay_ms);
}

/* The gateway can speak to a first hop only just after hearing it. */
static void poll(dm_agent *agent) {
  if (agent->hops == 1) {
    agent->hooks->send(agent->context, &agent->parent, agent->queue, 0, false);
  }
  put_off_poll(agent);
}

void dm_send_up(dm_agent *agent, uint8_t *frame, size_t size) {
  if (DM_HAS_READING(frame)) {
    agent->arrivals++;
  }
  dm_stamp(agent, frame, size, 0);
  agent->hooks->send(agent->context, &agent->parent, frame, size, (frame[1] & DM_CRITICAL) != 0);
  put_off_poll(agent);
}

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
  put_off_poll(agent);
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
    if (agent->greeted && soon_ms < time_left(agent, DM_TIMER_LOOK)) {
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
    poll(agent);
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
    if (time_left(agent, (dm_timer)timer) == 0) {
      expire(agent, (dm_timer)timer);
    }
  }
  if (agent->retuned) {
    dm_retuned(agent);
  }
  if (agent->due != 0) {
    (void)dm_send(agent, NULL);
  }
  uint32_t soonest = UINT32_MAX;
  for (int timer = 0; timer < DM_TIMERS; timer++) {
    uint32_t left = time_left(agent, (dm_timer)timer);
    soonest = left < soonest ? left : soonest;
  }
  return soonest;
}
