/* The node's half of the Dormouse field protocol. docs/porting.md is the guide.
 *
 * Call it from one thread, never from an interrupt. A hook may call dm_stamp and nothing else. */
#ifndef DORMOUSE_H
#define DORMOUSE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* How many children with 64-bit addresses a relay remembers, for routes over four hops long.
 * Firmware with short addresses alone is smaller with 0. */
#ifndef DM_CHILDREN
#define DM_CHILDREN 6
#endif

#define DM_FRAME_BYTES 95
#define DM_TAG_BYTES 6
#define DM_SETTINGS_BYTES 88 /* every knob at its longest */
#define DM_STORAGE_BYTES (DM_SETTINGS_BYTES + 8)
#define DM_MAX_SCHEDULES 4
#define DM_MAX_NEIGHBOURS 20
#define DM_MAX_RESERVATIONS 6
#define DM_QUEUE_SAMPLES 5
#define DM_LOG_NAME_BYTES 64 /* for the channel names that a log's readings share */

typedef struct {
  uint8_t size;     /* 2, 8, or 0 for none */
  uint8_t bytes[8]; /* most significant first, as a node id is written */
} dm_address;

/* mantissa x 10^exponent */
typedef struct {
  int32_t mantissa;
  int8_t exponent;
} dm_decimal;

typedef struct {
  const char *channel; /* 1 to 24 letters, digits, '_', '-' or '.' */
  dm_decimal value;
} dm_value;

/* Sensor values that were taken at one moment. */
typedef struct {
  const dm_value *values;
  uint8_t count;
  uint32_t age_ms;
  bool critical;
} dm_reading;

typedef enum {
  DM_DUTY_PPM,
  DM_DATA_WINDOW,
  DM_SYNC_WINDOW,
  DM_SOLE_SCHEDULE,
  DM_TX_POWER_DBM,
  DM_EVENT_HOLD_MS,
  DM_REPORT_PERIOD_MS,
  DM_WAKE_OFFSET_MS,
  DM_BURST,
  DM_CLOCK_AVERAGING,
  DM_SYNCHRONIZER,
  DM_PARENT,
  DM_SLOTS,
  DM_KNOBS
} dm_knob;

#define DM_BIT(n) (1u << (n))

/* Whether a frame that is not empty holds a reading, rather than control traffic alone. */
#define DM_HAS_READING(frame) (((frame)[1] & 0x40u) != 0)

typedef struct {
  uint8_t access; /* 0 contention, 1 owner priority, 2 reserved */
  uint8_t id, id_count;
  uint16_t cycle;
  uint8_t critical_band, owner_band;
  uint8_t reservation_count;
  struct {
    uint16_t first_slot;
    uint8_t slots;
    uint8_t role; /* 0 send, 1 receive, 2 sleep */
  } reservations[DM_MAX_RESERVATIONS];
} dm_slot_plan;

typedef union {
  int32_t number;
  dm_address address; /* DM_SYNCHRONIZER and DM_PARENT */
  dm_slot_plan slots; /* DM_SLOTS */
} dm_setting;

enum {
  DM_LISTEN_WINDOW_US,
  DM_SUPERFRAME_US,
  DM_SLOT_US,
  DM_EXCHANGE_US,
  DM_WAKE_UP_US,
  DM_TRANSMIT_NW,
  DM_RECEIVE_NW,
  DM_IDLE_NW,
  DM_SLEEP_NW,
  DM_TRAITS
};

typedef struct {
  uint32_t traits[DM_TRAITS];
  int8_t sensitivity_dbm;
  uint16_t queue_capacity;
} dm_radio;

/* What the node is. It can live in flash. */
typedef struct {
  dm_address address;
  uint16_t knobs; /* DM_BIT of each knob that the gateway may set */
  int32_t duty_min_ppm, duty_max_ppm;
  int32_t window_min, window_max;
  const int8_t *tx_powers_dbm; /* ascending */
  uint8_t tx_power_count;
  const dm_radio *radio; /* may be NULL */
  /* The settings as built, for those of the knobs that are numbers. A report period of 0 is a
   * minute. */
  int32_t defaults[DM_SYNCHRONIZER];
} dm_profile;

typedef struct {
  dm_address address;
  dm_address synchronizer; /* of its primary schedule; none if it never sleeps */
  int8_t rssi_dbm;
} dm_neighbour;

/* Running totals, which may wrap. The agent reports their differences. */
enum {
  DM_RECEIVE_100US,
  DM_TRANSMIT_100US,
  DM_IDLE_100US,
  DM_DELAY_MS,         /* that the next had waited at their senders */
  DM_PACKETS_RECEIVED, /* only those with a reading, or tuning would react to itself */
  DM_PACKETS_SENT,
  DM_RETRIES,
  DM_DROPPED,
  DM_TOTALS
};

enum {
  DM_HAS_RSSI = 1,
  DM_HAS_VOLTAGE = 2,
  DM_HAS_CHARGE = 4,
  DM_HAS_CAPACITY = 8,
  DM_HAS_TEMPERATURE = 16
};

typedef struct {
  uint32_t totals[DM_TOTALS];
  uint8_t queue_length;
  uint8_t has; /* which of the next five are filled in */
  int8_t parent_rssi_dbm;
  uint16_t battery_mv;
  uint32_t charge_ppm;
  dm_decimal capacity_joules;
  int16_t temperature_decicelsius;
  /* The MAC's own tables, which must stay as they are until the agent returns. */
  const dm_address *schedules; /* their synchronizers, the primary one first */
  const dm_neighbour *neighbours;
  uint8_t schedule_count, neighbour_count;
} dm_measurements;

typedef enum {
  DM_KEY_OWN,
  DM_KEY_LINK
} dm_key;

typedef struct {
  /* Monotonic, running through sleep. It may wrap. */
  uint32_t (*now_ms)(void *context);
  /* Copies a MAC payload into the queue. An empty one is a poll. docs/protocol.md says when the
   * radio must then listen for an answer. */
  void (*send)(void *context, const dm_address *to, const uint8_t *frame, size_t size,
               bool critical);
  /* The first bytes of HMAC-SHA256. */
  void (*mac)(void *context, dm_key key, const uint8_t *message, size_t size,
              uint8_t tag[DM_TAG_BYTES]);
  /* Returns the size of what was last saved, or 0. */
  size_t (*load)(void *context, uint8_t state[DM_STORAGE_BYTES]);
  /* Replaces the state, wholly or not at all. */
  bool (*save)(void *context, const uint8_t *state, size_t size);
  /* Puts one setting in force, or refuses it. NULL leaves the knob to the node again. */
  bool (*apply)(void *context, dm_knob knob, const dm_setting *setting);
  /* Fills in what it can of a zeroed structure. */
  void (*measure)(void *context, dm_measurements *now);
  /* Sends the primary schedule to a neighbour by unicast; dm_announced reports its ACK. Needed only
   * with DM_SOLE_SCHEDULE. */
  void (*announce)(void *context, const dm_address *neighbour);
} dm_hooks;

/* Private, and here only so that the caller can allocate it. */
typedef struct {
  uint8_t size;
  uint8_t bytes[DM_SETTINGS_BYTES];
} dm_document;

/* Private too. */
typedef struct {
  const struct dm_log_calls *calls;
  uint8_t *bytes;
  uint16_t size, used, count, unsent;
  uint32_t epoch, newest_at;  /* the oldest record counts its time from the epoch */
  uint32_t asked_from, asked; /* bit n asks for the sequence number asked_from + n */
  char names[DM_LOG_NAME_BYTES];
} dm_log;

typedef struct {
  /* The smallest come first, where Thumb's short offsets reach them. */
  uint8_t armed, hops, tries_left, next_child, periods;
  bool greeted, commanded, retuned, floor_told, floor_doubted, unsaved, strained, moved;
  uint16_t arrivals, told_sent, told_retries;
  uint16_t version, settings_digest, due, missing_units, command_digest;
  uint16_t surroundings_digest, surroundings_shape, schedules_shape, battery_mv;
  const dm_profile *profile;
  const dm_hooks *hooks;
  void *context;
  dm_log *log;
  uint32_t number, floor, readings, period_ms, wake_ms, transit_ms;
  uint32_t interval_start, looked_at, sent_by_then;
  uint32_t told_ms, charge_ppm;
  uint32_t deadlines[6];
  struct {
    uint32_t boot;
    uint8_t format;
    dm_document good;
  } stored;
  uint32_t totals[DM_TOTALS];
  uint8_t queue[DM_QUEUE_SAMPLES];
  int8_t rssi_dbm[DM_MAX_NEIGHBOURS];
  dm_address parent, announcing, announced;
  dm_address children[DM_CHILDREN > 0 ? DM_CHILDREN : 1];
  dm_document in_force, command;
} dm_agent;

/* Counts a boot and applies the stored settings. False means that the count could not be saved; the
 * agent must not be used then, as it would repeat frame numbers after the next boot. */
bool dm_start(dm_agent *agent, const dm_profile *profile, const dm_hooks *hooks, void *context);

/* Does what is due, and returns the milliseconds until it wants to be called again. Call it after
 * every other function but dm_stamp, too. */
uint32_t dm_run(dm_agent *agent);

/* Names the way to the gateway: one hop for a child of the coordinator, or NULL for no way. */
void dm_set_parent(dm_agent *agent, const dm_address *parent, uint8_t hops);

/* Sends a reading once, for a node without a log. False, with nothing sent, if there is no parent,
 * a name is bad, it does not fit in a frame, or a log has been started. */
bool dm_read(dm_agent *agent, const dm_reading *reading);

/* Gives the agent memory for its latest readings, so that the gateway can ask for those that it has
 * missed. Call it after dm_start. The log and its bytes must last as long as the agent. */
void dm_log_start(dm_agent *agent, dm_log *log, uint8_t *bytes, size_t size);

/* Copies a reading into the log, even with no parent, and forgets the oldest if need be. It sends
 * nothing. False if a name is bad, or the reading is too long for the log or to be sure of fitting
 * a frame. */
bool dm_log_add(dm_agent *agent, const dm_reading *reading);

/* Sends one reading from the log: a critical one that is unsent, else the oldest unsent one, else
 * one that the gateway has asked for. As with dm_read, a hello or a report may go ahead of it.
 * False, at next to no cost, if there is none or no parent. Call it whenever the queue has room. */
bool dm_log_send(dm_agent *agent);

/* Takes a MAC payload that was addressed to this node. False if it was dropped. */
bool dm_receive(dm_agent *agent, const dm_address *from, const uint8_t *frame, size_t size);

/* Adds to a queued frame's transit time, just before it is transmitted. */
void dm_stamp(const dm_agent *agent, uint8_t *frame, size_t size, uint32_t waited_ms);

/* Says that a neighbour has acknowledged an announcement. */
void dm_announced(dm_agent *agent, const dm_address *neighbour);

/* Counts from 1. It can also rise in dm_receive, when a node learns that its flash was erased. */
static inline uint32_t dm_boot_count(const dm_agent *agent) {
  return agent->stored.boot;
}

#ifdef __cplusplus
}
#endif

#endif
