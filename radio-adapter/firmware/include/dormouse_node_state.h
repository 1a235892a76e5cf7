/* A node's state. It is private, and here only so that a port can allocate it. */
#ifndef DORMOUSE_NODE_STATE_H
#define DORMOUSE_NODE_STATE_H

#ifndef DN_QUEUE
#define DN_QUEUE 16
#endif

/* The coordinator is one of them. */
#ifndef DN_NEIGHBOURS
#define DN_NEIGHBOURS 16
#endif

/* For the readings that the gateway may yet ask for. */
#ifndef DN_LOG_BYTES
#define DN_LOG_BYTES 640
#endif

/* A schedule's time: it was `time` at the local time `at`, and runs `skew` faster than this node's
 * crystal, in units of 2^-26. */
typedef struct {
  dn_us at, time;
  int32_t skew;
} dn_clock;

/* When a node listens, in its schedule's time. */
typedef struct {
  uint16_t synchronizer;
  uint16_t windows; /* in each superframe; 0 for a node that never sleeps */
  uint16_t offset_ms, data_window, sync_window;
} dn_pattern;

typedef struct {
  uint16_t cost; /* expected attempts on the whole way, in sixteenths */
  uint16_t parent;
  uint8_t hops; /* 0 without a route */
} dn_route;

/* A neighbour's crystal against this node's. */
typedef struct {
  uint32_t anchor_lead_us; /* its count less ours, at the sample that the rate is measured from */
  uint32_t anchor_age_us;  /* of that sample, when the neighbour was last heard */
  int16_t drift;           /* in units of 2^-26 */
  uint16_t baseline_s;     /* over which that was measured; 0 if it never was */
} dn_crystal;

typedef struct {
  dn_clock clock;         /* as of when it was last heard */
  uint32_t rest_until_ms; /* it is left alone until then */
  dn_crystal crystal;
  dn_pattern pattern;
  dn_route route;
  uint16_t address, boot;
  uint16_t success;      /* the chance that an attempt is answered, of 65,536 */
  int16_t last_sequence; /* of its DATA; -1 for none */
  int8_t rssi_dbm;
  uint8_t failures;       /* since it was last heard */
  uint8_t calls_left;     /* attempts at a handshake that is owed, even without a packet */
  uint8_t awake_quarters; /* of a second, for which it said that it stays awake */
  bool proven;            /* it has answered this node, so it is no recording */
} dn_neighbour;

typedef struct {
  uint32_t queued_ms, stamped_ms;
  uint16_t child; /* DN_NOBODY on the way up */
  uint8_t size;   /* 0 for a free place */
  uint8_t sequence, attempts, rank;
  bool own;
  uint8_t bytes[DM_FRAME_BYTES];
} dn_packet;

/* The next chance to send, or the exchange that is under way. */
typedef struct {
  dn_us listen_at, at;
  dn_us repeat_until; /* an RTS to a neighbour whose clock is in doubt */
  dn_neighbour *to;
  dn_packet *packet; /* NULL in a call or a SYNC */
  uint8_t kind;
  uint8_t sync; /* which of the owed ones */
} dn_attempt;

typedef struct {
  int32_t numbers[DM_SYNCHRONIZER]; /* by knob */
  uint16_t synchronizer, parent;    /* DN_NOBODY where the node chooses */
  dm_slot_plan slots;
} dn_settings;

typedef struct {
  const dn_config *config;
  const dn_port *port;
  void *context;
  dn_us now;          /* when the call that is under way began */
  bool outdated;      /* something has happened that may change the plans */
  bool readings_turn; /* the last packet to leave was a control frame */
  dn_us review_at;

  struct {
    uint8_t step, tries_left, burst_left, sequence;
    uint8_t size;
    int8_t dbm;
    bool on_air;
    bool granted;      /* a CTS has gone, and no DATA has come since */
    uint16_t expected; /* what the CTS or the ACK must echo */
    uint16_t senders_wait_ms;
    dn_us due;
    dn_us clear_at; /* no attempt begins before then */
    dn_attempt attempt;
    uint8_t frame[DN_FRAME_BYTES];
  } exchange;

  struct {
    bool on;
    uint8_t lingered;
    dn_us since, on_us, transmit_us, receive_us;
    dn_us hold_until, expect_until, doze_until;
  } radio;

  struct {
    dn_clock clock, former_clock;
    dn_pattern pattern, former_pattern;
    dn_neighbour *others[DM_MAX_SCHEDULES - 1]; /* one follower of each further schedule */
    dn_neighbour *source;                       /* whose clock a newcomer copies */
    dn_us found_at, settled_at;
    bool keeps_former;
  } schedule;

  struct {
    dn_us at;
    int32_t interval;
    uint8_t owed;
    bool in_first_window;
  } sync;

  struct {
    dn_us until, boot_until, routine_at, lost_at, lost_pause;
  } search;

  struct {
    dn_route route;
    dn_neighbour *parent;
    uint8_t last_hops;
    dn_us held_until, pin_resumes_at, coordinator_at;
  } routing;

  struct {
    dn_us awake_until, give_way_until, parent_awake_until;
    bool unsent; /* a critical reading waits in the log */
  } event;

  struct {
    dn_us waited_at, attentive_until;
    uint8_t extra_waits;
  } answer;

  dn_settings settings;
  uint32_t totals[DM_TOTALS];
  dn_neighbour neighbours[DN_NEIGHBOURS];
  dn_packet queue[DN_QUEUE];

  dm_agent agent;
  dn_us agent_at;
  dm_profile profile;
  dm_radio traits;
  dm_address told_schedules[DM_MAX_SCHEDULES];
  dm_neighbour told_neighbours[DN_NEIGHBOURS];
  dm_log log;
  uint8_t log_bytes[DN_LOG_BYTES];
} dn_node;

#endif
