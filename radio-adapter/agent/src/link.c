/* What a frame needs to leave this node: its transit time and tags. Also the polls. */
#include "internal.h"

#include <string.h>

#define TICK_MS 10u
#define MAX_TICKS UINT32_C(0xFFFFFF)
#define WINDOWS_PER_POLL 50u
#define LONGEST_POLL_MS UINT32_C(300000)

static uint32_t transit_ticks(const uint8_t *frame) {
  return (uint32_t)frame[2] << 16 | (uint32_t)frame[3] << 8 | frame[4];
}

uint32_t dm_transit_ms(const uint8_t *frame) {
  return transit_ticks(frame) * TICK_MS;
}

void dm_stamp(const dm_agent *agent, uint8_t *frame, size_t size, uint32_t waited_ms) {
  if (size < DM_HEADER_BYTES + DM_LINK_TAG_BYTES) {
    return;
  }
  uint32_t ticks = transit_ticks(frame) + (waited_ms / (TICK_MS / 2) + 1) / 2;
  ticks = ticks > MAX_TICKS ? MAX_TICKS : ticks;
  frame[2] = (uint8_t)(ticks >> 16);
  frame[3] = (uint8_t)(ticks >> 8);
  frame[4] = (uint8_t)ticks;
  uint8_t tag[DM_TAG_BYTES];
  agent->hooks->mac(agent->context, DM_KEY_LINK, frame, size - DM_LINK_TAG_BYTES, tag);
  memcpy(frame + size - DM_LINK_TAG_BYTES, tag, DM_LINK_TAG_BYTES);
}

/* The seal of a frame without a route, whose message ends at size. The flags borrow the byte before
 * the message, so that the hook gets its input in one piece. */
void dm_seal(const dm_agent *agent, uint8_t *frame, size_t size, uint8_t tag[DM_TAG_BYTES]) {
  uint8_t *flags = frame + DM_HEADER_BYTES - 1;
  uint8_t borrowed = *flags;
  *flags = frame[1];
  agent->hooks->mac(agent->context, DM_KEY_OWN, flags, size - DM_HEADER_BYTES + 1, tag);
  *flags = borrowed;
}

void dm_put_off_poll(dm_agent *agent) {
  uint32_t delay_ms = agent->wake_ms * WINDOWS_PER_POLL;
  delay_ms = delay_ms > LONGEST_POLL_MS ? LONGEST_POLL_MS : delay_ms;
  dm_arm(agent, DM_TIMER_POLL, delay_ms < DM_LEAST_PATIENCE_MS ? DM_LEAST_PATIENCE_MS : delay_ms);
}

/* The gateway can speak to a first hop only just after hearing it. */
void dm_poll(dm_agent *agent) {
  if (agent->hops == 1) {
    agent->hooks->send(agent->context, &agent->parent, agent->queue, 0, false);
  }
  dm_put_off_poll(agent);
}

void dm_send_up(dm_agent *agent, uint8_t *frame, size_t size) {
  if (DM_HAS_READING(frame)) {
    agent->arrivals++;
  }
  dm_stamp(agent, frame, size, 0);
  agent->hooks->send(agent->context, &agent->parent, frame, size, (frame[1] & DM_CRITICAL) != 0);
  dm_put_off_poll(agent);
}
