/* The agent as a process, with OpenSSL for its crypto hook and a file for its flash. Its radio and
 * its sensors are lines of text:
 *
 *   in:  parent ID HOPS | frame FROM HEX | read CHANNEL MANTISSA EXPONENT | skip MILLISECONDS
 *        battery MILLIVOLTS | schedule ID | neighbour ID RSSI SYNCHRONIZER | announced ID
 *        log BYTES | stamp MILLISECONDS HEX
 *   out: frame TO HEX | apply KNOB [VALUE] | announce ID | dropped FROM | stamped HEX | error WHAT
 */
#define _POSIX_C_SOURCE 200809L

#include "dormouse.h"

#include <openssl/evp.h>
#include <openssl/hmac.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define KEY_BYTES 16

typedef struct {
  dm_agent agent;
  dm_log log;
  uint8_t log_bytes[4096];
  bool logging;
  uint8_t keys[2 * KEY_BYTES];
  const char *state_file;
  uint32_t skipped_ms;
  dm_measurements now;
  dm_address schedule;
  dm_neighbour neighbours[DM_MAX_NEIGHBOURS];
} node;

/* Returns the number of bytes, or -1 for anything but whole hex digits that fit. */
static int from_hex(const char *hex, uint8_t *bytes, size_t limit) {
  size_t digits = strlen(hex);
  if (digits % 2 != 0 || digits > 2 * limit || strspn(hex, "0123456789abcdefABCDEF") != digits) {
    return -1;
  }
  for (size_t i = 0; i < digits / 2; i++) {
    const char pair[] = {hex[2 * i], hex[2 * i + 1], '\0'};
    bytes[i] = (uint8_t)strtoul(pair, NULL, 16);
  }
  return (int)(digits / 2);
}

static void print_hex(const uint8_t *bytes, size_t size) {
  putchar(' ');
  for (size_t i = 0; i < size; i++) {
    printf("%02x", bytes[i]);
  }
}

static bool parse_address(const char *hex, dm_address *address) {
  int size = from_hex(hex, address->bytes, sizeof address->bytes);
  if (size != 2 && size != 8) {
    return false;
  }
  address->size = (uint8_t)size;
  return true;
}

static uint32_t now_ms(void *context) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (uint32_t)time.tv_sec * 1000u + (uint32_t)(time.tv_nsec / 1000000) +
         ((const node *)context)->skipped_ms;
}

static void send_frame(void *context, const dm_address *to, const uint8_t *frame, size_t size,
                       bool critical) {
  (void)critical;
  ((node *)context)->now.totals[DM_PACKETS_SENT] += size > 0;
  printf("frame");
  print_hex(to->bytes, to->size);
  print_hex(frame, size);
  putchar('\n');
}

static void mac(void *context, dm_key key, const uint8_t *message, size_t size,
                uint8_t tag[DM_TAG_BYTES]) {
  const uint8_t *secret = ((const node *)context)->keys + (key == DM_KEY_OWN ? 0 : KEY_BYTES);
  uint8_t digest[EVP_MAX_MD_SIZE];
  if (HMAC(EVP_sha256(), secret, KEY_BYTES, message, size, digest, NULL) == NULL) {
    abort();
  }
  memcpy(tag, digest, DM_TAG_BYTES);
}

static size_t load(void *context, uint8_t state[DM_STORAGE_BYTES]) {
  FILE *file = fopen(((const node *)context)->state_file, "rb");
  if (file == NULL) {
    return 0;
  }
  size_t size = fread(state, 1, DM_STORAGE_BYTES, file);
  fclose(file);
  return size;
}

static bool save(void *context, const uint8_t *state, size_t size) {
  const char *path = ((const node *)context)->state_file;
  char draft[4096];
  FILE *file =
      snprintf(draft, sizeof draft, "%s.new", path) < (int)sizeof draft ? fopen(draft, "wb") : NULL;
  if (file == NULL) {
    return false;
  }
  bool written = fwrite(state, 1, size, file) == size && fflush(file) == 0 && !fsync(fileno(file));
  return fclose(file) == 0 && written && rename(draft, path) == 0;
}

static bool apply(void *context, dm_knob knob, const dm_setting *setting) {
  static const char *const names[DM_KNOBS] = {
      "duty_ppm",      "data_window",      "sync_window",    "sole_schedule", "tx_power_dbm",
      "event_hold_ms", "report_period_ms", "wake_offset_ms", "burst",         "clock_averaging",
      "synchronizer",  "parent",           "slots"};
  (void)context;
  printf("apply %s", names[knob]);
  if (setting != NULL && knob == DM_SLOTS) {
    printf(" %d", setting->slots.reservation_count);
  } else if (setting != NULL && knob >= DM_SYNCHRONIZER) {
    print_hex(setting->address.bytes, setting->address.size);
  } else if (setting != NULL) {
    printf(" %ld", (long)setting->number);
  }
  putchar('\n');
  return true;
}

static void measure(void *context, dm_measurements *now) {
  *now = ((const node *)context)->now;
}

static void announce(void *context, const dm_address *neighbour) {
  (void)context;
  printf("announce");
  print_hex(neighbour->bytes, neighbour->size);
  putchar('\n');
}

/* The lines that say what the node's MAC and sensors would find. */
static bool observe(node *self, const char *line) {
  char name[32], other[32];
  int number;
  dm_neighbour *next = &self->neighbours[self->now.neighbour_count];
  if (sscanf(line, "battery %d", &number) == 1) {
    self->now.has |= DM_HAS_VOLTAGE;
    self->now.battery_mv = (uint16_t)number;
  } else if (sscanf(line, "schedule %31s", name) == 1 && parse_address(name, &self->schedule)) {
    self->now.schedules = &self->schedule;
    self->now.schedule_count = 1;
  } else if (sscanf(line, "neighbour %31s %d %31s", name, &number, other) == 3 &&
             self->now.neighbour_count < DM_MAX_NEIGHBOURS && parse_address(name, &next->address) &&
             parse_address(other, &next->synchronizer)) {
    next->rssi_dbm = (int8_t)number;
    self->now.neighbours = self->neighbours;
    self->now.neighbour_count++;
  } else {
    return false;
  }
  return true;
}

/* For a queue outside this process. */
static bool stamp(const node *self, const char *hex, uint32_t waited_ms) {
  uint8_t frame[DM_FRAME_BYTES];
  int size = from_hex(hex, frame, sizeof frame);
  if (size < 0) {
    return false;
  }
  dm_stamp(&self->agent, frame, (size_t)size, waited_ms);
  printf("stamped");
  print_hex(frame, (size_t)size);
  putchar('\n');
  return true;
}

static bool obey(node *self, const char *line) {
  char name[32], hex[2 * DM_FRAME_BYTES + 3] = "";
  dm_address address;
  unsigned long number;
  long mantissa;
  int exponent;
  if (sscanf(line, "parent %31s %lu", name, &number) == 2 && parse_address(name, &address)) {
    dm_set_parent(&self->agent, &address, (uint8_t)number);
  } else if (sscanf(line, "frame %31s %192s", name, hex) == 2 && parse_address(name, &address)) {
    uint8_t frame[DM_FRAME_BYTES];
    int size = from_hex(hex, frame, sizeof frame);
    self->now.totals[DM_PACKETS_RECEIVED] += size > 1 && DM_HAS_READING(frame);
    if (size < 0 || !dm_receive(&self->agent, &address, frame, (size_t)size)) {
      printf("dropped %s\n", name);
    }
  } else if (sscanf(line, "read %31s %ld %d", name, &mantissa, &exponent) == 3) {
    dm_value value = {name, {(int32_t)mantissa, (int8_t)exponent}};
    dm_reading reading = {.values = &value, .count = 1};
    return self->logging ? dm_log_add(&self->agent, &reading) : dm_read(&self->agent, &reading);
  } else if (sscanf(line, "log %lu", &number) == 1 && number <= sizeof self->log_bytes) {
    dm_log_start(&self->agent, &self->log, self->log_bytes, number);
    self->logging = true;
  } else if (sscanf(line, "stamp %lu %192s", &number, hex) >= 1) {
    return stamp(self, hex, (uint32_t)number);
  } else if (sscanf(line, "skip %lu", &number) == 1) {
    self->skipped_ms += (uint32_t)number;
  } else if (sscanf(line, "announced %31s", name) == 1 && parse_address(name, &address)) {
    dm_announced(&self->agent, &address);
  } else {
    return observe(self, line);
  }
  return true;
}

int main(int argc, char **argv) {
  static const dm_hooks hooks = {now_ms, send_frame, mac, load, save, apply, measure, announce};
  static const int8_t powers[] = {-20, -8, 0, 4};
  static const dm_radio radio = {.traits = {[DM_LISTEN_WINDOW_US] = 10000,
                                            [DM_SUPERFRAME_US] = 30000000,
                                            [DM_SLOT_US] = 320,
                                            [DM_EXCHANGE_US] = 5000,
                                            [DM_WAKE_UP_US] = 1000,
                                            [DM_TRANSMIT_NW] = 52200000,
                                            [DM_RECEIVE_NW] = 56400000,
                                            [DM_IDLE_NW] = 56400000,
                                            [DM_SLEEP_NW] = 3000},
                                 .sensitivity_dbm = -95,
                                 .queue_capacity = 16};
  static node self;
  static dm_profile profile = {
      .knobs = DM_BIT(DM_KNOBS) - 1,
      .duty_min_ppm = 1000,
      .duty_max_ppm = 1000000,
      .window_max = 1023,
      .tx_powers_dbm = powers,
      .tx_power_count = sizeof powers,
      .radio = &radio,
      .defaults = {
          [DM_DUTY_PPM] = 20000, [DM_DATA_WINDOW] = 63, [DM_SYNC_WINDOW] = 31, [DM_BURST] = 1}};
  const char *key = getenv("DORMOUSE_NODE_KEY");
  if (argc != 3 || !parse_address(argv[1], &profile.address) || key == NULL ||
      from_hex(key, self.keys, sizeof self.keys) != (int)sizeof self.keys) {
    fputs("usage: DORMOUSE_NODE_KEY=<64 hex digits> dormouse-node ID STATE_FILE\n", stderr);
    return 2;
  }
  self.state_file = argv[2];
  setvbuf(stdin, NULL, _IONBF, 0);
  setvbuf(stdout, NULL, _IOLBF, 0);
  if (!dm_start(&self.agent, &profile, &hooks, &self)) {
    perror(self.state_file);
    return 1;
  }
  for (char line[512];;) {
    struct pollfd input = {STDIN_FILENO, POLLIN, 0};
    if (poll(&input, 1, (int)dm_run(&self.agent)) <= 0) {
      continue;
    }
    if (fgets(line, sizeof line, stdin) == NULL) {
      return 0;
    }
    if (!obey(&self, line)) {
      printf("error %s", line);
    }
    while (dm_log_send(&self.agent)) { /* This radio's queue always has room. */
    }
  }
}
