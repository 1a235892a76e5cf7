/* The CC2538. Contiki-NG stops its fast crystal and enters power mode 2 whenever the radio is off
 * and an rtimer is set. The rtimer counts the 32 kHz crystal, and the radio filters and
 * acknowledges frames itself. */
#include "chip.h"

#include "contiki.h"
#include "dev/cc2538-sensors.h"
#include "dev/flash.h"
#include "dev/rfcore.h"
#include "dev/rom-util.h"
#include "dev/sys-ctrl.h"
#include "lpm.h"
#include "net/netstack.h"
#include "sys/critical.h"
#include "ticks.h"
#include "transceiver.h"

#include <string.h>

#if !SYS_CTRL_OSC32K_USE_XTAL
#error Dormouse needs a board with a 32.768 kHz crystal
#endif

#define STORE_ADDRESS (FLASH_FW_ADDR + FLASH_FW_SIZE)

const chip_traits chip = {
    .acknowledges = true, .alarm_lead_us = 1000, .send_lead_us = DN_TURNAROUND_US};

void chip_init(void) {
  NETSTACK_RADIO.set_value(RADIO_PARAM_RX_MODE,
                           RADIO_RX_MODE_ADDRESS_FILTER | RADIO_RX_MODE_AUTOACK);
}

/* The data sheet's typical currents at 3 V. Sleep includes waking for the watchdog. */
void chip_describe(dn_config *config) {
  static const int8_t powers_dbm[] = {-24, -15, -11, -7, -3, 0, 3, 7};
  config->tx_powers_dbm = powers_dbm;
  config->tx_power_count = sizeof powers_dbm;
  config->sensitivity_dbm = -97;
  config->transmit_nw = 102000000;
  config->receive_nw = 72000000;
  config->sleep_nw = 45000;
  config->wake_up_us = 400;
}

dn_us chip_now_us(void) {
  static uint64_t ticks;
  int_master_status_t status = critical_enter();
  ticks = ticks_extend(ticks, RTIMER_NOW(), UINT32_MAX);
  dn_us now = ticks_to_us(ticks);
  critical_exit(status);
  return now;
}

void chip_wait_until(dn_us time) {
  while (chip_now_us() < time) {
  }
}

static void ring(struct rtimer *timer, void *context) {
  dormouse_alarm();
}

void chip_set_alarm(dn_us time) {
  static struct rtimer alarm;
  rtimer_clock_t tick = (rtimer_clock_t)ticks_from_us(time);
  if (rtimer_set(&alarm, tick, 0, ring, NULL) == RTIMER_ERR_ALREADY_SCHEDULED) {
    rtimer_arch_schedule(tick);
  }
}

void chip_listen(bool on) {
  if (on) {
    NETSTACK_RADIO.on();
  } else {
    NETSTACK_RADIO.off();
  }
}

void chip_send(const uint8_t *frame, size_t size) {
  NETSTACK_RADIO.send(frame, (unsigned short)size);
}

void chip_hold_back_frames(bool hold) {
  if (hold) {
    NVIC_DisableIRQ(RF_TX_RX_IRQn);
  } else {
    NVIC_EnableIRQ(RF_TX_RX_IRQn);
  }
}

/* The linker puts this in place of the driver's handler, which leaves the frame to a process. */
void __wrap_cc2538_rf_rx_tx_isr(void) {
  REG(RFCORE_SFR_RFIRQF0) = 0;
  while (NETSTACK_RADIO.pending_packet()) {
    transceiver_frame_ended();
  }
}

/* The UART has no clock below power mode 0. */
void chip_open_console(bool open) {
  lpm_set_max_pm(open ? LPM_PM0 : LPM_PM2);
}

void chip_measure(dm_measurements *now) {
  now->has |= DM_HAS_VOLTAGE | DM_HAS_TEMPERATURE;
  now->battery_mv = (uint16_t)vdd3_sensor.value(CC2538_SENSORS_VALUE_TYPE_CONVERTED);
  now->temperature_decicelsius =
      (int16_t)(cc2538_temp_sensor.value(CC2538_SENSORS_VALUE_TYPE_CONVERTED) / 100);
}

static void read_flash(size_t offset, void *into, size_t size) {
  memcpy(into, (const void *)(STORE_ADDRESS + offset), size);
}

/* No handler can be fetched from a flash that is being written. */
static void write_flash(size_t offset, const uint32_t *words, size_t count) {
  int_master_status_t status = critical_enter();
  rom_util_program_flash((uint32_t *)words, STORE_ADDRESS + offset, count * sizeof *words);
  critical_exit(status);
}

static void erase_flash(size_t offset) {
  int_master_status_t status = critical_enter();
  rom_util_page_erase(STORE_ADDRESS + offset, FLASH_PAGE_SIZE);
  critical_exit(status);
}

const store_flash chip_flash = {FLASH_PAGE_SIZE, read_flash, write_flash, erase_flash};
