/* The process that runs the node, and the dn_port beneath it. */
#include "dormouse-mac.h"

#include "chip.h"
#include "contiki.h"
#include "dev/serial-line.h"
#include "lib/random.h"
#include "lib/sha-256.h"
#include "net/mac/mac.h"
#include "transceiver.h"

#include <stdio.h>
#include <string.h>

/* The same on every chip, so that a site can mix them. The jitter is a few ticks of the 32 kHz
 * clock and the way through a driver. */
#define JITTER_US 150
#define REPLY_US 2000

/* The CC2538's watchdog bites after a second, and its etimers do not end a deep sleep. */
#define LONGEST_SLEEP_US 750000

#define CONSOLE_SECONDS 60
#define NEVER INT64_MAX

#define SAY(format, ...) printf("dormouse: " format "\n", ##__VA_ARGS__)

PROCESS(dormouse_process, "Dormouse");

/* One record, so that a key and the count of its boots are never out of step. */
typedef struct {
  identity self;
  uint8_t state_size;
  uint8_t state[DM_STORAGE_BYTES];
} record;

_Static_assert(sizeof(record) <= STORE_RECORD_BYTES, "the record must fit the store");

static record stored;
static dn_config config;
static dn_node node;
static bool running, has_sent;
static dn_us run_began, run_at = NEVER;

/* An interrupt that the flash has held up runs before the store has read its record back. */
static bool replace_record(const record *next) {
  transceiver_expect_stalls(true);
  bool saved = store_save(&chip_flash, next, sizeof *next);
  transceiver_expect_stalls(false);
  if (saved) {
    stored = *next;
  }
  return saved;
}

static dn_us now_us(void *context) {
  return chip_now_us();
}

static uint32_t random_bits(void *context) {
  uint32_t high = random_rand();
  return high << 16 | random_rand();
}

static void listen(void *context, bool on) {
  transceiver_listen(on);
}

static bool channel_clear(void *context) {
  return transceiver_channel_clear();
}

/* Counted from the start of the run, since assessing the channel takes time on some chips. */
static void transmit(void *context, const uint8_t *frame, size_t size, int8_t dbm) {
  transceiver_send(frame, size, dbm, run_began + DN_TURNAROUND_US);
  has_sent = true;
}

static void mac(void *context, dm_key key, const uint8_t *message, size_t size,
                uint8_t tag[DM_TAG_BYTES]) {
  uint8_t digest[SHA_256_DIGEST_LENGTH];
  sha_256_hmac(stored.self.keys[key], IDENTITY_KEY_BYTES, message, size, digest);
  memcpy(tag, digest, DM_TAG_BYTES);
}

static size_t load(void *context, uint8_t state[DM_STORAGE_BYTES]) {
  memcpy(state, stored.state, sizeof stored.state);
  return stored.state_size;
}

static bool save(void *context, const uint8_t *state, size_t size) {
  record next = {.self = stored.self, .state_size = (uint8_t)size};
  memcpy(next.state, state, size);
  return replace_record(&next);
}

static void measure(void *context, dm_measurements *now) {
  chip_measure(now);
}

static const dn_port port = {now_us, random_bits, listen, channel_clear, transmit,
                             mac,    load,        save,   measure};

static bool has_identity(void) {
  return stored.self.address != 0;
}

static void run_soon(void) {
  run_at = 0;
  dormouse_alarm();
}

static int stop(void) {
  running = false;
  run_at = NEVER;
  transceiver_listen(false);
  while (transceiver_peek() != NULL) {
    transceiver_release();
  }
  return 1;
}

/* For whoever brings up a board: the tags must leave most of reply_us to the MAC. */
static int time_two_tags_us(void) {
  uint8_t frame[DN_FRAME_BYTES] = {0}, tag[DM_TAG_BYTES];
  dn_us began = chip_now_us();
  mac(NULL, DM_KEY_LINK, frame, sizeof frame, tag);
  return 2 * (int)(chip_now_us() - began);
}

static int start(void) {
  if (!has_identity()) {
    SAY("off the air until it is sent a line of ID KEY PAN CHANNEL");
    return 0;
  }
  dn_defaults(&config);
  config.address = stored.self.address;
  config.pan_id = stored.self.pan_id;
  config.jitter_us = JITTER_US;
  config.reply_us = REPLY_US;
  chip_describe(&config);
  dormouse_configure(&config);
  transceiver_tune(&stored.self, config.tx_powers_dbm[config.tx_power_count - 1]);
  stop();
  running = dn_start(&node, &config, &port, NULL);
  if (!running) {
    stop();
    SAY("off the air: the config is impossible, or the flash cannot be written");
    return 0;
  }
  SAY("node %04x on PAN 0x%04x, channel %d; two tags take %d of %d us", config.address,
      config.pan_id, stored.self.channel, time_two_tags_us(), config.reply_us);
  run_soon();
  return 1;
}

static bool provision(const char *line) {
  record next = stored;
  const char *fault = identity_parse(line, &next.self);
  if (fault != NULL) {
    SAY("refused: %s", fault);
    return false;
  }
  /* Settings belong to a key. So does the count of boots, which must never go back under it. */
  if (memcmp(next.self.keys, stored.self.keys, sizeof next.self.keys) != 0) {
    next.state_size = 0;
  }
  if (!replace_record(&next)) {
    SAY("refused: the flash cannot be written");
    return false;
  }
  start();
  return true;
}

static void run(void) {
  run_began = chip_now_us();
  run_at = dn_run(&node);
  if (has_sent) {
    has_sent = false;
    dn_sent(&node);
    run_at = 0;
  } else if (run_at <= run_began) {
    /* A simulated processor takes no time, and would never get past this moment. */
    run_at = run_began + 1;
  }
}

/* An alarm is not exact enough, so it is set early, and the rest of the time is waited out here. */
static void serve(void) {
  dn_us now = chip_now_us();
  for (; running; now = chip_now_us()) {
    const transceiver_frame *frame = transceiver_peek();
    if (frame != NULL) {
      dn_receive(&node, frame->bytes, frame->size, frame->rssi_dbm, frame->began);
      transceiver_release();
      run();
    } else if (now >= run_at) {
      run();
    } else if (now < run_at - chip.alarm_lead_us) {
      break;
    }
  }
  chip_set_alarm(MIN(run_at - chip.alarm_lead_us, now + LONGEST_SLEEP_US));
}

PROCESS_THREAD(dormouse_process, ev, data) {
  static struct etimer console_timer;
  static bool console_open = true;
  PROCESS_BEGIN();
  /* The platform tunes the radio after it has started the MAC, so that goes first. */
  PROCESS_PAUSE();
  chip_init();
  chip_open_console(true);
  etimer_set(&console_timer, CONSOLE_SECONDS * CLOCK_SECOND);
  store_load(&chip_flash, &stored, sizeof stored);
  stop();
  start();
  for (;;) {
    serve();
    PROCESS_WAIT_EVENT();
    if (console_open && ev == serial_line_event_message && *(const char *)data != '\0') {
      /* Only a good line counts, so that noise on the wire cannot hold the console open. */
      if (provision(data)) {
        etimer_restart(&console_timer);
      }
    } else if (console_open && has_identity() && etimer_expired(&console_timer)) {
      console_open = false;
      chip_open_console(false);
    }
  }
  PROCESS_END();
}

void dormouse_alarm(void) {
  process_poll(&dormouse_process);
}

bool dormouse_read(const dm_reading *reading) {
  if (!running) {
    return false;
  }
  run_soon();
  return dn_read(&node, reading);
}

dm_measurements dormouse_measure(void) {
  dm_measurements now = {0};
  chip_measure(&now);
  return now;
}

static void init(void) {
  process_start(&dormouse_process, NULL);
}

/* The node carries readings, and no packets of Contiki-NG's network layers. */
static void refuse_packet(mac_callback_t sent, void *context) {
  mac_call_sent_callback(sent, context, MAC_TX_ERR_FATAL, 0);
}

static void ignore_packet(void) {}

static int max_payload(void) {
  return 0;
}

const struct mac_driver dormouse_mac_driver = {"Dormouse", init, refuse_packet, ignore_packet,
                                               start,      stop, max_payload};
