/* Frames are fetched, timed and acknowledged in an interrupt, since a process may be busy for
 * longer than a sender waits for its ACK. They then wait in an inbox. */
#include "transceiver.h"

#include "chip.h"
#include "contiki.h"
#include "net/netstack.h"
#include "sys/memory-barrier.h"

#define INBOX_FRAMES 4u

#define DATA_HEADER_BYTES 9
#define ACK_BYTES 3
#define TYPE_ACK 0x02u
/* The frame type, security, ACK request and the kind of destination address. */
#define ACK_RULE_MASK 0x0C2Fu
#define DATA_FOR_SHORT_ADDRESS_WITH_ACK 0x0821u

/* A tick of the clock more than the standard's least, or the sender might not listen yet. */
#define ACK_DELAY_US (DN_TURNAROUND_US + 31)

static uint16_t address, pan_id;
static int8_t full_power_dbm;

/* The interrupt alone writes `arrived`, and the process alone `released`. */
static transceiver_frame inbox[INBOX_FRAMES];
static volatile uint8_t arrived, released;
static volatile dn_us acknowledging_until;
static volatile bool stalls_expected;

void transceiver_tune(const identity *node, int8_t full_dbm) {
  transceiver_listen(true);
  chip_hold_back_frames(true);
  address = node->address;
  pan_id = node->pan_id;
  full_power_dbm = full_dbm;
  NETSTACK_RADIO.set_value(RADIO_PARAM_TX_MODE, 0);
  NETSTACK_RADIO.set_value(RADIO_PARAM_CHANNEL, node->channel);
  /* Only a chip that acknowledges in hardware takes these two. */
  NETSTACK_RADIO.set_value(RADIO_PARAM_PAN_ID, pan_id);
  NETSTACK_RADIO.set_value(RADIO_PARAM_16BIT_ADDR, address);
  transceiver_listen(false);
}

void transceiver_listen(bool on) {
  chip_hold_back_frames(true);
  chip_listen(on);
  if (on) {
    NETSTACK_RADIO.set_value(RADIO_PARAM_TXPOWER, full_power_dbm);
    chip_hold_back_frames(false);
  }
}

static bool is_acknowledging(void) {
  return chip_now_us() < acknowledging_until;
}

bool transceiver_channel_clear(void) {
  chip_hold_back_frames(true);
  bool clear = arrived == released && !is_acknowledging() && !NETSTACK_RADIO.receiving_packet() &&
               !NETSTACK_RADIO.pending_packet() && NETSTACK_RADIO.channel_clear();
  chip_hold_back_frames(false);
  return clear;
}

void transceiver_send(const uint8_t *frame, size_t size, int8_t dbm, dn_us first_bit_at) {
  chip_hold_back_frames(true);
  /* Sent late, a frame would bear a wrong time. To the MAC it is as if it had collided. */
  if (!is_acknowledging()) {
    NETSTACK_RADIO.set_value(RADIO_PARAM_TXPOWER, dbm);
    chip_wait_until(first_bit_at - chip.send_lead_us);
    chip_send(frame, size);
    NETSTACK_RADIO.set_value(RADIO_PARAM_TXPOWER, full_power_dbm);
  }
  chip_hold_back_frames(false);
}

void transceiver_expect_stalls(bool expect) {
  stalls_expected = expect;
}

const transceiver_frame *transceiver_peek(void) {
  return arrived == released ? NULL : &inbox[released % INBOX_FRAMES];
}

void transceiver_release(void) {
  released++;
}

static unsigned field_at(const uint8_t *bytes) {
  return bytes[0] | (unsigned)bytes[1] << 8;
}

static bool wants_ack(const transceiver_frame *frame) {
  return frame->size >= DATA_HEADER_BYTES &&
         (field_at(frame->bytes) & ACK_RULE_MASK) == DATA_FOR_SHORT_ADDRESS_WITH_ACK &&
         field_at(frame->bytes + 3) == pan_id && field_at(frame->bytes + 5) == address;
}

static void acknowledge(const transceiver_frame *frame, dn_us ended) {
  acknowledging_until = ended + ACK_DELAY_US + TRANSCEIVER_AIRTIME_US(ACK_BYTES);
  if (!chip.acknowledges) {
    const uint8_t ack[ACK_BYTES] = {TYPE_ACK, 0, frame->bytes[2]};
    chip_wait_until(ended + ACK_DELAY_US - chip.send_lead_us);
    chip_send(ack, sizeof ack);
  }
}

void transceiver_frame_ended(void) {
  dn_us ended = chip_now_us();
  /* One place is always free, so that the radio can be emptied even when the frame is lost. */
  transceiver_frame *frame = &inbox[arrived % INBOX_FRAMES];
  bool has_room = (uint8_t)(arrived - released) < INBOX_FRAMES - 1;
  radio_value_t rssi_dbm = 0;
  frame->size = (uint8_t)NETSTACK_RADIO.read(frame->bytes, sizeof frame->bytes);
  if (frame->size == 0 || !has_room) {
    return;
  }
  /* A late time would spoil a neighbour's clock rate, and a late ACK might pass for another's. But
   * what the radio has acknowledged will not be sent again, and sets no clock. */
  if (stalls_expected && !(chip.acknowledges && wants_ack(frame))) {
    return;
  }
  NETSTACK_RADIO.get_value(RADIO_PARAM_LAST_RSSI, &rssi_dbm);
  frame->rssi_dbm = (int8_t)rssi_dbm;
  frame->began = ended - TRANSCEIVER_AIRTIME_US(frame->size);
  if (wants_ack(frame)) {
    acknowledge(frame, ended);
  }
  memory_barrier();
  arrived++;
  dormouse_alarm();
}
