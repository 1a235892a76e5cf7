/* What is due, and when: the timers, and the fields that wait to be sent. */
#include "internal.h"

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

uint32_t dm_time_left(const dm_agent *agent, dm_timer timer) {
  if (!(agent->armed & DM_BIT(timer))) {
    return UINT32_MAX;
  }
  uint32_t left = agent->deadlines[timer] - dm_now(agent);
  return left > INT32_MAX ? 0 : left;
}

void dm_tell(dm_agent *agent, uint32_t field) {
  agent->due |= (uint16_t)DM_BIT(field);
}
