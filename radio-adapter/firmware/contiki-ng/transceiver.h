/* Contiki-NG's radio driver, made to keep the promises of dn_port. */
#ifndef DORMOUSE_TRANSCEIVER_H
#define DORMOUSE_TRANSCEIVER_H

#include "dormouse_node.h"
#include "identity.h"

typedef struct {
  dn_us began;
  int8_t rssi_dbm;
  uint8_t size;
  uint8_t bytes[125];
} transceiver_frame;

/* The time that a frame of this size is on the air, with its preamble, length and checksum. */
#define TRANSCEIVER_AIRTIME_US(size) (((dn_us)(size) + 8) * 32)

/* Leaves the radio off. */
void transceiver_tune(const identity *node, int8_t full_dbm);

void transceiver_listen(bool on);

bool transceiver_channel_clear(void);

/* Returns when the frame has left. */
void transceiver_send(const uint8_t *frame, size_t size, int8_t dbm, dn_us first_bit_at);

/* Brackets work that keeps interrupts waiting, during which a frame's time cannot be known. */
void transceiver_expect_stalls(bool expect);

/* The oldest frame that waits, or NULL. It stays until it is released. */
const transceiver_frame *transceiver_peek(void);
void transceiver_release(void);

/* For the chip to call, from its interrupt. */
void transceiver_frame_ended(void);

#endif
