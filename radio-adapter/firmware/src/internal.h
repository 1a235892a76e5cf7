/* What the node's parts offer each other, from the lowest layer up. The Makefile lists the layers.
 */
#ifndef DORMOUSE_NODE_INTERNAL_H
#define DORMOUSE_NODE_INTERNAL_H

#include "dormouse_node.h"

#define DN_NEVER (INT64_C(1) << 61)
#define DN_MS INT32_C(1000)
#define DN_SECOND INT32_C(1000000)
/* Delays are counted in 32 bits. */
#define DN_LONGEST_DELAY_MS 1800000
#define DN_SLOT_US 320
#define DN_COORDINATOR 0x0000
#define DN_NOBODY 0xFFFF
#define DN_DATA_HEADER_BYTES 9u
#define DN_BEACON_BYTES 54u
#define DN_ALWAYS_ON_PPM 1000000
#define DN_GOES_DOWN(frame) (((frame)[1] & 0x80u) != 0)
#define DN_AWAKE_UNIT_US (DN_SECOND / 4)

/* Preamble, length and checksum are eight bytes more, at 250 kbit/s. */
#define DN_AIRTIME_US(size) (((int32_t)(size) + 8) * 32)
#define DN_BEACON_US DN_AIRTIME_US(DN_BEACON_BYTES)
#define DN_ACK_US (DN_TURNAROUND_US + DN_AIRTIME_US(3))

/* A neighbour is taken for dead after so many failures with no sign of life. */
#define DN_DEAD_AFTER 8
/* The last attempt comes after a pause, lest a short fault pass for death. */
#define DN_DOUBTED_AFTER 7
/* How often DATA is sent within one attempt. */
#define DN_DATA_TRIES 3

#define DN_EACH_NEIGHBOUR(node, n)                                                                 \
  for (dn_neighbour *n = (node)->neighbours; n < (node)->neighbours + DN_NEIGHBOURS; n++)

static inline int32_t dn_knob(const dn_node *node, dm_knob knob) {
  return node->settings.numbers[knob];
}

static inline int32_t dn_min32(int32_t a, int32_t b) {
  return a < b ? a : b;
}

static inline int32_t dn_max32(int32_t a, int32_t b) {
  return a > b ? a : b;
}

/* basics.c */
dn_us dn_min(dn_us a, dn_us b);
dn_us dn_max(dn_us a, dn_us b);
/* No further from zero than the limit. */
int32_t dn_within(dn_us value, int32_t limit);
bool dn_has_schedule(const dn_node *node);
int32_t dn_superframe(const dn_node *node);
int32_t dn_sync_period(const dn_node *node);
int32_t dn_sync_part_us(const dn_node *node, int32_t sync_window);
int32_t dn_data_part_us(const dn_node *node, int32_t data_window);
/* How early the radio must be switched on, given a timer that may be late. */
int32_t dn_wake_lead_us(const dn_node *node);
/* From the end of one frame to the first bit of the frame that follows it in an exchange. */
int32_t dn_gap_us(const dn_node *node);
/* One DATA frame, from the end of the frame before it to the end of the wait for its ACK. */
int32_t dn_try_us(const dn_node *node, size_t payload_size);
int32_t dn_exchange_us(const dn_node *node);
dn_us dn_in(const dn_node *node, int32_t delay_us);
uint32_t dn_now_ms(const dn_node *node);
/* From 0 to just below the bound. */
int32_t dn_draw(const dn_node *node, int32_t bound);
/* Whether a time has come. If not, the node is reviewed again when it does. */
bool dn_is_due(dn_node *node, dn_us time);
/* Sets such a time anew. */
void dn_due_in(dn_node *node, dn_us *time, int32_t delay_us);
/* Moves the end of something to a delay from now, unless it is later already. */
void dn_extend(const dn_node *node, dn_us *until, int32_t delay_us);
dm_address dn_long_form(uint16_t address);
/* DN_NOBODY for an address that is not short. */
uint16_t dn_short_form(const dm_address *address);

/* clock.c */
dn_us dn_schedule_time(const dn_clock *clock, dn_us local);
dn_us dn_local_time(const dn_clock *clock, dn_us time);
/* Takes a sample of a neighbour's crystal. False, with nothing learnt, if no crystal could have
 * given it. */
bool dn_learn_rate(const dn_config *config, dn_crystal *crystal, dn_us elapsed, uint32_t lead_us);
/* How far out a prediction of the neighbour's clock may be after a time, and the reverse. */
int32_t dn_doubt(const dn_config *config, const dn_crystal *crystal, dn_us elapsed);
int32_t dn_seconds_to_doubt(const dn_config *config, const dn_crystal *crystal, int32_t doubt_us);

/* frame.c */
typedef enum {
  DN_SYNC,
  DN_RTS,
  DN_CTS
} dn_beacon_kind;

/* SYNC, RTS and CTS all tell where their sender stands. */
typedef struct {
  uint8_t kind, awake_quarters;
  uint8_t packets, size; /* asked for or granted, and the payload of the first */
  uint8_t rank;          /* of that packet, or DN_DOWNWARD */
  uint16_t source, target, boot;
  uint16_t word; /* RTS: the packet's wait in ms. CTS: the low bits of the RTS's crystal_us */
  int16_t skew;
  dn_pattern pattern;
  dn_route route;
  uint32_t crystal_us;
  dn_us time; /* of its schedule, at the frame's first bit */
} dn_beacon;

typedef enum {
  DN_FOREIGN,
  DN_BEACON,
  DN_DATA,
  DN_ACK
} dn_frame_type;

typedef struct {
  uint16_t source, destination;
  uint8_t sequence;
  bool more;
} dn_header;

/* These two write the exchange's frame. The payload is the caller's to add. */
void dn_put_beacon(dn_node *node, const dn_beacon *beacon);
void dn_put_data(dn_node *node, const dn_header *header, size_t payload_size);
/* DN_FOREIGN for all that is not this site's. Fills in the header or the beacon. */
dn_frame_type dn_parse(const dn_node *node, const uint8_t *frame, size_t size, dn_header *header,
                       dn_beacon *beacon);

/* queue.c */
typedef enum {
  DN_ORDINARY,
  DN_CONTROL,
  DN_CRITICAL,
  DN_DOWNWARD
} dn_rank;

void dn_enqueue(dn_node *node, uint16_t child, const uint8_t *frame, size_t size, bool critical);
/* The next for a child, or with DN_NOBODY for the way up. NULL if there is none. */
dn_packet *dn_head(dn_node *node, uint16_t child);
int dn_queued_for(const dn_node *node, uint16_t child);
int dn_queued(const dn_node *node);
/* How many packets of a rank a neighbour may hand over. */
int dn_room(const dn_node *node, uint8_t rank);
bool dn_has_room_for_own(const dn_node *node);
/* Frees the place of a packet that has been acknowledged. */
void dn_dequeue(dn_node *node, dn_packet *packet);
void dn_drop(dn_node *node, dn_packet *packet);
void dn_drop_all_for(dn_node *node, uint16_t child);
void dn_renew_attempts(dn_node *node);
/* Whether this node sealed a sound frame, and for the parent that it has now. */
bool dn_is_own(const dn_node *node, const uint8_t *frame);

/* radio.c */
void dn_switch_radio(dn_node *node, bool on);
bool dn_channel_clear(const dn_node *node);
/* Sends the exchange's frame. */
void dn_transmit(dn_node *node);
int8_t dn_full_power(const dn_node *node);
void dn_add_radio_times(const dn_node *node, uint32_t totals[DM_TOTALS]);

/* windows.c: frames are counted from the origin of a schedule, and a frame's time is the start of
 * its DATA part. */
dn_us dn_frame_time(const dn_node *node, const dn_pattern *pattern, int64_t frame);
/* The first at or after a time. */
int64_t dn_next_frame(const dn_node *node, const dn_pattern *pattern, dn_us time);
dn_us dn_next_window(const dn_node *node, const dn_pattern *pattern, dn_us time);
/* The pattern of the one window that all followers of a schedule open. */
dn_pattern dn_first_window(const dn_pattern *pattern);
/* The pattern that the settings ask for, on a synchronizer's schedule. */
dn_pattern dn_wanted_pattern(const dn_node *node, uint16_t synchronizer);
int32_t dn_listen_window_us(const dn_node *node);

/* neighbours.c */
void dn_start_neighbours(dn_node *node);
dn_neighbour *dn_find(dn_node *node, uint16_t address);
bool dn_is_alive(const dn_neighbour *neighbour);
bool dn_is_child(const dn_node *node, const dn_neighbour *neighbour);
/* Whether it keeps this node's schedule, and its time. */
bool dn_is_in_step(const dn_node *node, const dn_neighbour *neighbour);
/* How far out the prediction of its clock may be by now. */
int32_t dn_doubt_about(const dn_node *node, const dn_neighbour *neighbour, dn_us at);
/* NULL if the frame is a recording, or its sender is not worth a place. */
dn_neighbour *dn_hear(dn_node *node, const dn_beacon *beacon, int8_t rssi_dbm, dn_us began);
/* Whether a packet can be sent down to a node. One that has lost its place in the table is looked
 * for in the first window of this node's schedule. */
bool dn_recall_child(dn_node *node, uint16_t address);
void dn_note_rssi(dn_neighbour *neighbour, int8_t rssi_dbm);
void dn_note_outcome(dn_node *node, dn_neighbour *neighbour, bool answered);
void dn_rest(const dn_node *node, dn_neighbour *neighbour, int32_t pause_us);
dn_us dn_rested_at(const dn_node *node, const dn_neighbour *neighbour);
/* Owes it a handshake, in which each learns where the other stands. */
void dn_call(dn_neighbour *neighbour);
void dn_call_children(dn_node *node);
/* Calls it before its clock is in doubt. */
void dn_keep_in_touch(dn_node *node, dn_neighbour *neighbour);
void dn_forget_the_silent(dn_node *node);

/* slots.c */
enum {
  DN_CONTENTION,
  DN_OWNER_PRIORITY,
  DN_RESERVED
};
typedef enum {
  DN_SEND,
  DN_RECEIVE,
  DN_SLEEP,
  DN_NO_ROLE
} dn_role;

/* What IH-MAC has reserved a frame for. */
dn_role dn_role_in(const dn_node *node, int64_t frame);
/* A backoff of at most so many slots, from the band that is due. */
int32_t dn_backoff(const dn_node *node, int32_t window, int64_t frame, bool critical);
/* The schedule's time of the first reserved slot at or after a time; DN_NEVER without one. */
dn_us dn_next_slot(const dn_node *node, dn_role role, dn_us time);

/* search.c */
void dn_start_search(dn_node *node);
void dn_review_search(dn_node *node);

/* sync.c: one SYNC is owed on each schedule that the node follows, and one to those who search. */
enum {
  DN_SYNC_AT_ONCE = DM_MAX_SCHEDULES
};

/* There is news, so SYNCs follow each other quickly for a while. */
void dn_hurry_sync(dn_node *node);
void dn_review_sync(dn_node *node);
/* Windows that all neighbours on the primary schedule open, with the SYNC part that all hear. */
dn_pattern dn_shared_windows(dn_node *node);

/* schedules.c */
void dn_start_schedule(dn_node *node);
void dn_schedule_heard(dn_node *node, dn_neighbour *neighbour);
void dn_review_schedules(dn_node *node);

/* routing.c */
void dn_start_routing(dn_node *node);
/* Takes account of what a neighbour has said, or of an attempt on the link to it. */
void dn_route_news(dn_node *node, dn_neighbour *neighbour, bool just_answered);
/* Whether the node has no route, and would take this one. It then calls all such neighbours, since
 * the best may wake only rarely. */
bool dn_would_take(const dn_node *node, const dn_neighbour *neighbour);
void dn_loop_found(dn_node *node);
void dn_review_route(dn_node *node);

/* answers.c */
/* The coordinator has acknowledged a packet, or with NULL a poll. */
void dn_await_answer(dn_node *node, const dn_packet *packet);
void dn_answer_came(dn_node *node);

/* events.c */
bool dn_is_event(const dn_node *node, uint8_t rank);
/* A critical packet has entered the queue. */
void dn_event_queued(dn_node *node);
void dn_event_heard(dn_node *node, const dn_beacon *beacon);

/* access.c */
typedef enum {
  DN_NO_ATTEMPT,
  DN_BROADCAST,
  DN_HANDSHAKE,
  DN_CSMA,
  DN_IN_SLOT
} dn_attempt_kind;

/* Finds the earliest chance to send anything. */
void dn_plan_attempt(dn_node *node);

/* listening.c */
/* Switches the radio as the windows demand, and returns when that may change. */
dn_us dn_listen(dn_node *node);

/* hooks.c */
bool dn_start_agent(dn_node *node);

/* exchange.c */
typedef enum {
  DN_IDLE,
  DN_CONTENDING, /* the first frame is ready, and goes when it is due if the channel stays clear */
  DN_AWAITING_CTS,
  DN_SENDING_DATA,
  DN_AWAITING_ACK,
  DN_SENDING_CTS
} dn_step;

/* Readies a SYNC, RTS or CTS to go at a time, adding all that the node says of itself. */
void dn_ready_beacon(dn_node *node, dn_beacon *beacon, dn_us at);
/* Sends the frame that is ready, unless it is too late for its timestamp. */
bool dn_send_on_time(dn_node *node);
void dn_end_exchange(dn_node *node);

/* sender.c */
void dn_begin_attempt(dn_node *node);
void dn_sender_due(dn_node *node);
void dn_sender_sent(dn_node *node);
void dn_take_cts(dn_node *node, dn_neighbour *from, const dn_beacon *cts, dn_us ended);
void dn_take_ack(dn_node *node, uint8_t sequence, int8_t rssi_dbm);

/* receiver.c */
void dn_take_rts(dn_node *node, const dn_beacon *rts, dn_us ended);
void dn_overhear(dn_node *node, const dn_beacon *beacon, dn_us ended);
void dn_take_data(dn_node *node, const dn_header *header, const uint8_t *payload, size_t size,
                  dn_us ended);

#endif
