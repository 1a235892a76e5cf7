/* A whole Dormouse node: the agent, a collection tree and a sleeping MAC. docs/mac.md describes it.
 *
 * Call it from one thread, never from an interrupt or from one of the port's own functions. */
#ifndef DORMOUSE_NODE_H
#define DORMOUSE_NODE_H

#include "dormouse.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Microseconds, mostly on the node's own crystal. */
typedef int64_t dn_us;

/* Without the checksum, which the radio adds and checks. */
#define DN_FRAME_BYTES (9 + DM_FRAME_BYTES)

/* From the call of transmit to the first bit on the air. */
#define DN_TURNAROUND_US 192

typedef struct {
  uint16_t address; /* short; the coordinator has 0000, and fffe and ffff are nobody's */
  uint16_t pan_id;

  const int8_t *tx_powers_dbm; /* ascending */
  uint8_t tx_power_count;
  int8_t sensitivity_dbm;
  uint32_t transmit_nw, receive_nw, sleep_nw; /* for the gateway's energy model */
  uint16_t wake_up_us;                        /* from listen(true) until the radio hears */

  /* All nodes of a site need the same values from here to the next blank line. */
  uint16_t superframe_ms;            /* a second at least */
  uint16_t superframes_per_sync;     /* between a node's SYNCs; half an hour at most */
  uint16_t crystal_ppm;              /* the most that a crystal is out */
  uint16_t jitter_us;                /* the most that a timer or a frame's timestamp is out */
  uint16_t guard_us;                 /* each end of a window, for a sender whose clock is off */
  uint16_t reply_us;                 /* to check one frame's tag and to tag the next */
  uint16_t ack_wait_us;              /* from the end of a frame to the end of its ACK, at most */
  uint16_t data_window, sync_window; /* contention windows as built, in slots */

  uint16_t superframes_per_search; /* between searches for new neighbours */
  uint32_t search_ms;
  uint16_t answer_wait_ms; /* for a frame to reach the gateway, and its answer to return */
  uint8_t attempts;        /* for each packet at each hop */
  uint32_t duty_ppm, report_period_ms; /* as built */
} dn_config;

typedef struct {
  /* Monotonic, running through sleep. */
  dn_us (*now_us)(void *context);
  uint32_t (*random)(void *context);
  /* Switches the receiver and its crystal. While it is on, it passes every sound frame to
   * dn_receive, and acknowledges at full power those that are for this node and ask for it. */
  void (*listen)(void *context, bool on);
  /* False too while the radio receives or acknowledges a frame. */
  bool (*channel_clear)(void *context);
  /* Sends at once, from a radio that listens, and returns to listening. dn_sent reports the end.
   * The frame stays as it is until then. */
  void (*transmit)(void *context, const uint8_t *frame, size_t size, int8_t dbm);
  /* As in dm_hooks. */
  void (*mac)(void *context, dm_key key, const uint8_t *message, size_t size,
              uint8_t tag[DM_TAG_BYTES]);
  size_t (*load)(void *context, uint8_t state[DM_STORAGE_BYTES]);
  bool (*save)(void *context, const uint8_t *state, size_t size);
  /* Adds what it can of the battery and the temperature. */
  void (*measure)(void *context, dm_measurements *now);
} dn_port;

#include "dormouse_node_state.h"

/* Fills in all but the address, the PAN and the radio's own figures. */
void dn_defaults(dn_config *config);

/* The config and the port must outlast the node. False if the config is impossible, or the boot
 * could not be counted in flash; the node must not be used then. */
bool dn_start(dn_node *node, const dn_config *config, const dn_port *port, void *context);

/* Does what is due, and returns when it must be called again, to within jitter_us. Call it after
 * every other function, too. */
dn_us dn_run(dn_node *node);

/* Takes a frame, ACKs included, with the time of the first bit of its preamble. */
void dn_receive(dn_node *node, const uint8_t *frame, size_t size, int8_t rssi_dbm, dn_us began);

void dn_sent(dn_node *node);

/* Sends a reading as soon as there is a way, and keeps it for as long as there is room, in case the
 * gateway misses it. False if a name is bad or it does not fit in a frame. */
bool dn_read(dn_node *node, const dm_reading *reading);

#ifdef __cplusplus
}
#endif

#endif
