/* The nRF52840. Contiki-NG starts its fast crystal for good, runs the rtimer from the fast clock,
 * and leaves the UART's transmitter on. Here each of them runs only while it is needed, and RTC2
 * keeps the time. The radio neither filters nor acknowledges. */
#include "chip.h"

#include "contiki.h"
#include "dev/serial-line.h"
#include "dev/uart0.h"
#include "net/netstack.h"
#include "nrf.h"
#include "sys/critical.h"
#include "ticks.h"
#include "transceiver.h"

#include <string.h>

#if NRF52840_NATIVE_USB
#error USB needs the fast crystal all the time; build for BOARD=dk, whose console is a UART
#endif

/* Set this to 0 for a board without the inductors of the DC/DC converter. */
#ifndef DORMOUSE_CONF_DCDC
#define DORMOUSE_CONF_DCDC 1
#endif

#define PAGE_BYTES 4096u
#define STORE_ADDRESS (0x100000u - 2 * PAGE_BYTES)

#define RTC_MASK 0xFFFFFFu
/* The RTC may miss a comparison with either of the next two ticks. */
#define LEAST_ALARM_TICKS 3

/* Contiki-NG's driver has channel 0. */
#define GOOD_FRAME_CHANNEL 1
#define BAD_FRAME_CHANNEL 2

/* Below the UART's, which could not wait for an ACK to be sent. */
#define INTERRUPT_PRIORITY 2

const chip_traits chip = {.acknowledges = false, .alarm_lead_us = 200, .send_lead_us = 64};

static void interrupt_on(int channel, volatile uint32_t *event) {
  NRF_PPI->CH[channel].EEP = (uint32_t)event;
  NRF_PPI->CH[channel].TEP = (uint32_t)&NRF_EGU3->TASKS_TRIGGER[0];
  NRF_PPI->CHENSET = 1u << channel;
}

void chip_init(void) {
  NRF_POWER->DCDCEN = DORMOUSE_CONF_DCDC;
  NRF_NVMC->ICACHECNF = NVMC_ICACHECNF_CACHEEN_Msk;

  NRF_RTC2->INTENSET = RTC_INTENSET_COMPARE0_Msk;
  NRF_RTC2->TASKS_START = 1;
  NVIC_SetPriority(RTC2_IRQn, INTERRUPT_PRIORITY);
  NVIC_EnableIRQ(RTC2_IRQn);
  /* The slow crystal takes a quarter of a second to start. */
  chip_wait_until(1);

  /* The radio's own interrupt belongs to the driver, so its events are routed to a spare one. */
  NETSTACK_RADIO.set_value(RADIO_PARAM_RX_MODE, RADIO_RX_MODE_POLL_MODE);
  interrupt_on(GOOD_FRAME_CHANNEL, &NRF_RADIO->EVENTS_CRCOK);
  interrupt_on(BAD_FRAME_CHANNEL, &NRF_RADIO->EVENTS_CRCERROR);
  NRF_EGU3->INTENSET = EGU_INTENSET_TRIGGERED0_Msk;
  NVIC_SetPriority(SWI3_EGU3_IRQn, INTERRUPT_PRIORITY);
}

/* The data sheet's typical currents at 3 V, with the DC/DC converter and the fast crystal. Sleep
 * includes Contiki-NG's 128 clock ticks a second. */
void chip_describe(dn_config *config) {
  static const int8_t powers_dbm[] = {-20, -16, -12, -8, -4, 0, 4, 8};
  config->tx_powers_dbm = powers_dbm;
  config->tx_power_count = sizeof powers_dbm;
  config->sensitivity_dbm = -100;
  config->transmit_nw = 49000000;
  config->receive_nw = 19500000;
  config->sleep_nw = 45000;
  config->wake_up_us = 700;
}

static uint64_t now_ticks(void) {
  static uint64_t ticks;
  int_master_status_t status = critical_enter();
  uint64_t now = ticks = ticks_extend(ticks, NRF_RTC2->COUNTER, RTC_MASK);
  critical_exit(status);
  return now;
}

dn_us chip_now_us(void) {
  return ticks_to_us(now_ticks());
}

void chip_wait_until(dn_us time) {
  while (chip_now_us() < time) {
  }
}

void chip_set_alarm(dn_us time) {
  uint64_t tick = ticks_from_us(time);
  int_master_status_t status = critical_enter();
  uint64_t soonest = now_ticks() + LEAST_ALARM_TICKS;
  NRF_RTC2->CC[0] = (uint32_t)MAX(tick, soonest) & RTC_MASK;
  critical_exit(status);
}

/* Reading it back makes sure that it is clear before its handler returns. */
static void clear_event(volatile uint32_t *event) {
  *event = 0;
  (void)*event;
}

void RTC2_IRQHandler(void) {
  clear_event(&NRF_RTC2->EVENTS_COMPARE[0]);
  dormouse_alarm();
}

/* The driver takes a frame that was cut short for one that is still arriving, until it is read.
 * Reading also starts the receiver, and the driver hangs if it must send before that is done. */
static void restart_receiver(void) {
  uint8_t nothing;
  NETSTACK_RADIO.read(&nothing, 0);
  while (NRF_RADIO->STATE != RADIO_STATE_STATE_Rx && !NRF_RADIO->EVENTS_END) {
  }
}

static bool fast_crystal_runs(void) {
  const uint32_t running = CLOCK_HFCLKSTAT_STATE_Msk | CLOCK_HFCLKSTAT_SRC_Msk;
  return (NRF_CLOCK->HFCLKSTAT & running) == running;
}

/* The driver needs the rtimer's TIMER0 in order to send. Merely stopped, it would draw current. */
void chip_listen(bool on) {
  if (on) {
    NRF_CLOCK->TASKS_HFCLKSTART = 1;
    NRF_TIMER0->TASKS_START = 1;
    while (!fast_crystal_runs()) {
    }
    NETSTACK_RADIO.on();
    restart_receiver();
  } else {
    if (NRF_RADIO->POWER) {
      NETSTACK_RADIO.off();
    }
    NRF_TIMER0->TASKS_SHUTDOWN = 1;
    NRF_CLOCK->TASKS_HFCLKSTOP = 1;
  }
}

void chip_send(const uint8_t *frame, size_t size) {
  NETSTACK_RADIO.send(frame, (unsigned short)size);
  restart_receiver();
}

void chip_hold_back_frames(bool hold) {
  if (hold) {
    NVIC_DisableIRQ(SWI3_EGU3_IRQn);
  } else {
    NVIC_EnableIRQ(SWI3_EGU3_IRQn);
  }
}

void SWI3_EGU3_IRQHandler(void) {
  clear_event(&NRF_EGU3->EVENTS_TRIGGERED[0]);
  if (NETSTACK_RADIO.pending_packet()) {
    transceiver_frame_ended();
  } else if (NRF_RADIO->EVENTS_CRCOK || NRF_RADIO->EVENTS_CRCERROR) {
    restart_receiver();
  }
}

void chip_open_console(bool open) {
  uart0_set_input(open ? serial_line_input_byte : NULL);
}

void __real_uart0_writeb(unsigned char byte);

/* The linker puts this in front of the UART's driver. */
void __wrap_uart0_writeb(unsigned char byte) {
  NRF_UART0->TASKS_STARTTX = 1;
  __real_uart0_writeb(byte);
  NRF_UART0->TASKS_STOPTX = 1;
}

static void perform(volatile uint32_t *task, volatile uint32_t *done) {
  clear_event(done);
  *task = 1;
  while (!*done) {
  }
}

/* With the gain of 1/6 and the reference of 0.6 V that it has after a reset, 3.6 V is 4096. */
static uint16_t supply_mv(void) {
  static volatile int16_t sample;
  NRF_SAADC->RESOLUTION = SAADC_RESOLUTION_VAL_12bit;
  NRF_SAADC->CH[0].PSELP = SAADC_CH_PSELP_PSELP_VDD;
  NRF_SAADC->RESULT.PTR = (uint32_t)&sample;
  NRF_SAADC->RESULT.MAXCNT = 1;
  NRF_SAADC->ENABLE = 1;
  perform(&NRF_SAADC->TASKS_START, &NRF_SAADC->EVENTS_STARTED);
  perform(&NRF_SAADC->TASKS_SAMPLE, &NRF_SAADC->EVENTS_END);
  perform(&NRF_SAADC->TASKS_STOP, &NRF_SAADC->EVENTS_STOPPED);
  NRF_SAADC->ENABLE = 0;
  return (uint16_t)(sample * 3600 / 4096);
}

void chip_measure(dm_measurements *now) {
  now->has |= DM_HAS_VOLTAGE | DM_HAS_TEMPERATURE;
  now->battery_mv = supply_mv();
  perform(&NRF_TEMP->TASKS_START, &NRF_TEMP->EVENTS_DATARDY);
  now->temperature_decicelsius = (int16_t)(NRF_TEMP->TEMP * 10 / 4);
  NRF_TEMP->TASKS_STOP = 1;
}

static void read_flash(size_t offset, void *into, size_t size) {
  memcpy(into, (const void *)(STORE_ADDRESS + offset), size);
}

static void set_flash_mode(uint32_t mode) {
  __DSB();
  while (!NRF_NVMC->READY) {
  }
  NRF_NVMC->CONFIG = mode;
  __DSB();
}

static void write_flash(size_t offset, const uint32_t *words, size_t count) {
  for (size_t i = 0; i < count; i++) {
    set_flash_mode(NVMC_CONFIG_WEN_Wen);
    ((volatile uint32_t *)(STORE_ADDRESS + offset))[i] = words[i];
  }
  set_flash_mode(NVMC_CONFIG_WEN_Ren);
}

static void erase_flash(size_t offset) {
  set_flash_mode(NVMC_CONFIG_WEN_Een);
  NRF_NVMC->ERASEPAGE = STORE_ADDRESS + offset;
  set_flash_mode(NVMC_CONFIG_WEN_Ren);
}

const store_flash chip_flash = {PAGE_BYTES, read_flash, write_flash, erase_flash};
