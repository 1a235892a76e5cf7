/* A few nodes around a plain coordinator, on a channel that loses only the frames that overlap. */
#ifndef RIG_H
#define RIG_H

#include "internal.h"

#include <stdio.h>
#include <stdlib.h>

#define RIG_PLACES 8
#define RIG_PAN 0x3332
#define MINUTE (INT64_C(60) * DN_SECOND)

#define CHECK(holds)                                                                               \
  ((holds) ? (void)0 : (printf("%s:%d: %s\n", __FILE__, __LINE__, #holds), exit(1)))

typedef struct rig rig;

typedef struct {
  uint8_t bytes[DN_FRAME_BYTES];
  size_t size;
} rig_frame;

/* Times are the rig's own, which are true. Place 0 is the coordinator's. */
typedef struct {
  rig *rig;
  dn_node node;
  dn_config config;
  int ppm;
  bool powered, listening, acknowledging;
  dn_us booted_at, timer, on_since, on_us;
  dn_us sends_from, sends_until;
  rig_frame sending;
  uint8_t flash[DM_STORAGE_BYTES];
  size_t flash_size;

  rig_frame last_sync, last_data;
  int8_t last_data_dbm;
  dn_us last_data_at;
  int rts_sent;
  int readings_taken, readings_arrived;
  bool arrived[UINT8_MAX + 1];
} rig_place;

struct rig {
  dn_us now;
  uint64_t chance;
  bool in_range[RIG_PLACES][RIG_PLACES];
  rig_place places[RIG_PLACES];
  FILE *capture;
};

/* Nodes 1 to `nodes` in a line from the coordinator, switched off, with crystals 80 ppm apart. */
void rig_chain(rig *r, int nodes);
void rig_link(rig *r, int a, int b, bool in_range);
void rig_boot(rig *r, int place);
void rig_kill(rig *r, int place);
void rig_run(rig *r, dn_us duration);
void rig_read(rig *r, int place, bool critical);
/* Puts a knob in force, as the agent does. */
void rig_set(rig *r, int place, dm_knob knob, dm_setting setting);
/* Hands a node a frame that has just ended. */
void rig_deliver(rig *r, int place, const rig_frame *frame);
/* Stands in for HMAC. */
void rig_tag(const uint8_t *message, size_t size, uint8_t tag[DM_TAG_BYTES]);
uint32_t rig_random(rig *r);
/* For how long a radio has been on. */
dn_us rig_on_us(const rig *r, int place);

#endif
