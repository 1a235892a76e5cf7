/* A platform in virtual time, and a gateway's side of the frames, for the tests and the fuzzer. */
#ifndef DORMOUSE_RIG_H
#define DORMOUSE_RIG_H

#include "internal.h"

#define CHECK(condition) rig_check((condition), #condition, __FILE__, __LINE__)
#define SECOND 1000u
#define MINUTE (60 * SECOND)
#define HOUR (60 * MINUTE)
#define RIG_FRAMES 32
#define RIG_UNSET INT32_MIN

typedef struct {
  dm_address to;
  uint8_t bytes[DM_FRAME_BYTES];
  size_t size;
  bool critical;
} rig_frame;

typedef struct {
  dm_agent agent;
  dm_profile profile;
  dm_measurements now;
  uint32_t clock_ms, gateway_number;
  uint8_t flash[DM_STORAGE_BYTES];
  size_t flash_size;
  bool flash_broken;
  uint32_t vetoed;
  int32_t applied[DM_KNOBS]; /* a number, an address's last byte or a plan's reservations */
  dm_address announced_to;
  int flash_writes, polls, announcements, frame_count;
  int fields_sent[DM_FIELD_LOG + 1];
  rig_frame frames[RIG_FRAMES]; /* the latest, in a ring */
} rig;

extern const dm_address RIG_COORDINATOR;

void rig_check(bool holds, const char *what, const char *file, int line);
/* A node with a short address and every knob, whose clock is about to wrap. */
void rig_init(rig *r);
bool rig_boot(rig *r);
void rig_run(rig *r, uint32_t ms);
const rig_frame *rig_last(const rig *r);
/* Finds a field in a frame that the node made. */
bool rig_field(const rig_frame *frame, uint8_t type, dm_reader *value);

/* Appends the link tag. */
void rig_tag(rig_frame *frame);
rig_frame rig_seal(uint32_t boot, uint32_t number, const uint8_t *fields, size_t size);
bool rig_deliver(rig *r, const rig_frame *frame);
/* Seals fields under the next number, and delivers them. */
rig_frame rig_say(rig *r, const uint8_t *fields, size_t size);
rig_frame rig_command_part(rig *r, const uint8_t *document, size_t total, size_t from, size_t to);
void rig_keep(rig *r);
/* Asks for the readings first + n, for each bit n of the mask. */
void rig_ask_again(rig *r, uint32_t first, uint32_t mask);

/* Runs each test on a new node that has just said hello. */
void rig_run_tests(const char *name, void (*const tests[])(rig *), size_t count);

#endif
