/* A Cooja mote. Its rtimer counts microseconds, its processor takes no time, and its radio has one
 * power, and neither filters nor acknowledges. */
#include "chip.h"

#include "contiki.h"
#include "dev/eeprom.h"
#include "lib/simEnvChange.h"
#include "net/netstack.h"
#include "sys/cooja_mt.h"
#include "transceiver.h"

#include <string.h>

#define PAGE_BYTES (EEPROM_CONF_SIZE / 2)

const chip_traits chip = {.acknowledges = false, .alarm_lead_us = 0, .send_lead_us = 0};

PROCESS(frame_process, "Dormouse frames");

/* This stands in for the radio's interrupt. */
PROCESS_THREAD(frame_process, ev, data) {
  PROCESS_BEGIN();
  for (;;) {
    PROCESS_WAIT_EVENT();
    if (NETSTACK_RADIO.pending_packet()) {
      transceiver_frame_ended();
    }
  }
  PROCESS_END();
}

static void watch_radio(void) {
  if (NETSTACK_RADIO.pending_packet()) {
    process_poll(&frame_process);
  }
}

COOJA_PRE_TICK_ACTION(COOJA_RADIO_INIT_PRIO + 1, watch_radio)

void chip_init(void) {
  NETSTACK_RADIO.set_value(RADIO_PARAM_RX_MODE, RADIO_RX_MODE_POLL_MODE);
  process_start(&frame_process, NULL);
}

/* A CC2420's figures. */
void chip_describe(dn_config *config) {
  static const int8_t powers_dbm[] = {0};
  config->tx_powers_dbm = powers_dbm;
  config->tx_power_count = sizeof powers_dbm;
  config->sensitivity_dbm = -95;
  config->transmit_nw = 52200000;
  config->receive_nw = 56400000;
  config->sleep_nw = 60000;
  config->wake_up_us = DN_TURNAROUND_US;
}

dn_us chip_now_us(void) {
  return (dn_us)RTIMER_NOW();
}

/* Contiki-NG's own busy-wait moves on by whole milliseconds here. */
void chip_wait_until(dn_us time) {
  while (chip_now_us() < time) {
    chip_set_alarm(time);
    cooja_mt_yield();
  }
}

static void ring(struct rtimer *timer, void *context) {
  dormouse_alarm();
}

void chip_set_alarm(dn_us time) {
  static struct rtimer alarm;
  if (rtimer_set(&alarm, (rtimer_clock_t)time, 0, ring, NULL) == RTIMER_ERR_ALREADY_SCHEDULED) {
    rtimer_arch_schedule((rtimer_clock_t)time);
  }
}

void chip_listen(bool on) {
  if (on) {
    NETSTACK_RADIO.on();
  } else {
    NETSTACK_RADIO.off();
  }
}

/* Cooja gives the preamble, length and checksum no time. Sent this much later, a frame ends when a
 * real one would. What arrives meanwhile, a real radio would miss. */
void chip_send(const uint8_t *frame, size_t size) {
  uint8_t nothing;
  chip_wait_until(chip_now_us() + TRANSCEIVER_AIRTIME_US(0));
  NETSTACK_RADIO.send(frame, (unsigned short)size);
  NETSTACK_RADIO.read(&nothing, 0);
}

/* One process never interrupts another. */
void chip_hold_back_frames(bool hold) {}

void chip_open_console(bool open) {}

void chip_measure(dm_measurements *now) {}

static void read_flash(size_t offset, void *into, size_t size) {
  eeprom_read((eeprom_addr_t)offset, into, size);
}

static void write_flash(size_t offset, const uint32_t *words, size_t count) {
  eeprom_write((eeprom_addr_t)offset, (const unsigned char *)words, count * sizeof *words);
}

static void erase_flash(size_t offset) {
  unsigned char blank[PAGE_BYTES];
  memset(blank, 0xFF, sizeof blank);
  eeprom_write((eeprom_addr_t)offset, blank, sizeof blank);
}

const store_flash chip_flash = {PAGE_BYTES, read_flash, write_flash, erase_flash};
