/* What the port needs from a chip and Contiki-NG does not offer. Each file in chips/ supplies it.
 */
#ifndef DORMOUSE_CHIP_H
#define DORMOUSE_CHIP_H

#include "dormouse_node.h"
#include "store.h"

typedef struct {
  bool acknowledges;      /* in hardware */
  uint16_t alarm_lead_us; /* from an alarm to a running process, at most */
  uint16_t send_lead_us;  /* from chip_send to the first bit */
} chip_traits;

extern const chip_traits chip;
extern const store_flash chip_flash;

void chip_init(void);

/* Fills in the radio's own figures. */
void chip_describe(dn_config *config);

/* From the 32 kHz crystal. It must be read once a minute at least, and may be in an interrupt. */
dn_us chip_now_us(void);

void chip_wait_until(dn_us time);

/* Has dormouse_alarm called at that time, which is less than a second away, in place of the alarm
 * that was set before. */
void chip_set_alarm(dn_us time);

/* Switches the receiver, and the fast crystal with it. */
void chip_listen(bool on);

/* Returns when the frame has left and the radio listens again. */
void chip_send(const uint8_t *frame, size_t size);

/* The chip calls transceiver_frame_ended as each frame ends, but not while they are held back. */
void chip_hold_back_frames(bool hold);

/* While the console takes input, the chip does not sleep deeply. Output always works. */
void chip_open_console(bool open);

void chip_measure(dm_measurements *now);

/* Has the MAC's process run soon. It may be called in an interrupt. */
void dormouse_alarm(void);

#endif
