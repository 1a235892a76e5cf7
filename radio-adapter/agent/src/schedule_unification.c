/* The node's part in schedule unification: it drops its other schedules only once every neighbour
 * that is still on one has acknowledged the new one. */
#include "internal.h"

static const dm_setting NO = {0};
static const dm_setting YES = {1};

bool dm_apply(dm_agent *agent, dm_knob knob, const dm_setting *setting) {
  if ((knob == DM_SOLE_SCHEDULE || knob == DM_SYNCHRONIZER) &&
      (agent->profile->knobs & DM_BIT(DM_SOLE_SCHEDULE))) {
    agent->announcing.size = agent->announced.size = 0;
    dm_arm(agent, DM_TIMER_ANNOUNCE, 0);
    bool shared = agent->hooks->apply(agent->context, DM_SOLE_SCHEDULE, &NO);
    if (knob == DM_SOLE_SCHEDULE) {
      return shared;
    }
  }
  return agent->hooks->apply(agent->context, knob, setting);
}

/* Neighbours are told in the order of their addresses, which a changing table cannot upset. */
static const dm_address *next_to_tell(const dm_agent *agent, const dm_measurements *now) {
  const dm_address *next = NULL;
  for (int i = 0; i < now->neighbour_count; i++) {
    const dm_neighbour *neighbour = &now->neighbours[i];
    if (neighbour->synchronizer.size != 0 &&
        dm_compare(&neighbour->synchronizer, now->schedules) != 0 &&
        dm_compare(&neighbour->address, &agent->announced) > 0 &&
        (next == NULL || dm_compare(&neighbour->address, next) < 0)) {
      next = &neighbour->address;
    }
  }
  return next;
}

void dm_announce_next(dm_agent *agent) {
  dm_setting setting;
  if (!dm_in_force(agent, DM_SOLE_SCHEDULE, &setting) || !setting.number) {
    return;
  }
  dm_measurements now;
  dm_measure(agent, &now);
  /* A silent neighbour holds things up until the MAC gives it up for dead. */
  dm_arm(agent, DM_TIMER_ANNOUNCE, DM_LEAST_PATIENCE_MS + agent->wake_ms);
  if (now.schedule_count == 0 || (dm_in_force(agent, DM_SYNCHRONIZER, &setting) &&
                                  dm_compare(&setting.address, now.schedules) != 0)) {
    return;
  }
  const dm_address *next = next_to_tell(agent, &now);
  if (next != NULL) {
    agent->announcing = *next;
    agent->hooks->announce(agent->context, next);
  } else if (agent->hooks->apply(agent->context, DM_SOLE_SCHEDULE, &YES)) {
    dm_disarm(agent, DM_TIMER_ANNOUNCE);
  }
}

void dm_announced(dm_agent *agent, const dm_address *neighbour) {
  if ((agent->armed & DM_BIT(DM_TIMER_ANNOUNCE)) &&
      dm_compare(neighbour, &agent->announcing) == 0) {
    agent->announced = *neighbour;
    dm_arm(agent, DM_TIMER_ANNOUNCE, 0);
  }
}
