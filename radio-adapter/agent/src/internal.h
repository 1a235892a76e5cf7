/* What the agent's parts offer each other, from the lowest layer up. The Makefile lists the layers.
 */
#ifndef DORMOUSE_INTERNAL_H
#define DORMOUSE_INTERNAL_H

#include "wire.h"

#define DM_DISPATCH 0x31u
#define DM_DOWN 0x80u
#define DM_CARRIES_READING 0x40u
#define DM_CRITICAL 0x20u
#define DM_HOPS 0x1Fu
#define DM_HEADER_BYTES 5u
#define DM_LINK_TAG_BYTES 4u
#define DM_UNIT_BYTES 8u
#define DM_DEFAULT_PERIOD_MS UINT32_C(60000)
#define DM_LEAST_PATIENCE_MS UINT32_C(10000)

enum {
  DM_FIELD_READING = 1,
  DM_FIELD_REPORT,
  DM_FIELD_CAPABILITIES,
  DM_FIELD_SETTINGS,
  DM_FIELD_SURROUNDINGS,
  DM_FIELD_PROBATION,
  DM_FIELD_FLOOR,
  DM_FIELD_LOG,
  DM_FIELD_COMMAND = 16,
  DM_FIELD_ASK,
  DM_FIELD_KEEP,
  DM_FIELD_HEARD,
  DM_FIELD_RESEND
};

typedef enum {
  DM_TIMER_PROBATION,
  DM_TIMER_ANNOUNCE,
  DM_TIMER_SAMPLE,
  DM_TIMER_LOOK,
  DM_TIMER_POLL,
  DM_TIMER_FLASH,
  DM_TIMERS
} dm_timer;

typedef struct {
  const dm_reading *taken;
  uint32_t sequence;
  bool resent;
} dm_numbered_reading;

/* The matter of the frames being made. It holds still while they are sized, cut and sent. */
typedef struct {
  dm_agent *agent;
  const dm_numbered_reading *reading;
  uint32_t interval_ms, inter_arrival_ms;
  uint16_t digest; /* of the value that was last measured */
  uint8_t next_periods;
  bool with_activity;
  dm_measurements now;
} dm_news;

typedef enum {
  DM_SCHEDULES_ONLY,
  DM_WITHOUT_RSSI,
  DM_IN_FULL
} dm_detail;

/* The agent reaches log.c only through these, so that firmware without a log links none of it. */
struct dm_log_calls {
  void (*forget_stale)(dm_agent *agent);
  void (*note_resend)(dm_agent *agent, dm_reader *value);
};

/* The sequence number of the first reading in the log, which the agent must have. */
static inline uint32_t dm_oldest_remembered(const dm_agent *agent) {
  return agent->readings - agent->log->count;
}

/* deadlines.c */
uint32_t dm_now(const dm_agent *agent);
void dm_arm(dm_agent *agent, dm_timer timer, uint32_t delay_ms);
void dm_disarm(dm_agent *agent, dm_timer timer);
/* In milliseconds; UINT32_MAX for a timer that is not armed. */
uint32_t dm_time_left(const dm_agent *agent, dm_timer timer);
/* Has this field sent by the next dm_run. */
void dm_tell(dm_agent *agent, uint32_t field);

/* knobs.c: false for a value that is malformed or beyond this node. */
bool dm_get_setting(const dm_profile *profile, dm_knob knob, dm_reader *in, dm_setting *setting);

/* link.c */
uint32_t dm_transit_ms(const uint8_t *frame);
void dm_seal(const dm_agent *agent, uint8_t *frame, size_t size, uint8_t tag[DM_TAG_BYTES]);
void dm_send_up(dm_agent *agent, uint8_t *frame, size_t size);
void dm_poll(dm_agent *agent);
void dm_put_off_poll(dm_agent *agent);

/* measurements.c */
void dm_measure(const dm_agent *agent, dm_measurements *now);
void dm_put_surroundings(const dm_measurements *now, dm_detail detail, dm_writer *out);
/* The digest of the surroundings. */
uint16_t dm_shape(const dm_measurements *now, dm_detail detail);
void dm_note_surroundings(dm_news *news);

/* documents.c */
/* Returns the version, and leaves the reader at the first knob. */
uint32_t dm_open_document(const dm_document *document, dm_reader *in);
bool dm_find_knob(const dm_document *document, dm_knob knob, dm_reader *value);
bool dm_well_formed(const dm_document *document);
bool dm_in_force(const dm_agent *agent, dm_knob knob, dm_setting *setting);

/* report_timing.c */
uint32_t dm_quiet_ms(const dm_agent *agent, uint32_t periods);
void dm_gather(dm_news *news);
void dm_retuned(dm_agent *agent);
void dm_sample_queue(dm_agent *agent);
void dm_look(dm_agent *agent);
void dm_reported(const dm_news *news);

/* fields.c */
/* Zero for a name that the protocol does not allow. */
size_t dm_name_size(const char *name);
bool dm_well_named(const dm_reading *reading);
void dm_put_values(const dm_reading *reading, dm_writer *out);
void dm_put_value(const dm_news *news, uint32_t field, dm_writer *out);

/* schedule_unification.c */
bool dm_apply(dm_agent *agent, dm_knob knob, const dm_setting *setting);
void dm_announce_next(dm_agent *agent);

/* send.c */
/* Sends what is due, and the reading if there is one. */
bool dm_send(dm_agent *agent, const dm_numbered_reading *reading);

/* settings.c */
bool dm_boot(dm_agent *agent);
bool dm_save(dm_agent *agent);
void dm_command(dm_agent *agent);
void dm_keep(dm_agent *agent, uint16_t digest);
void dm_probation_lapsed(dm_agent *agent);
void dm_flash_rested(dm_agent *agent);

#endif
