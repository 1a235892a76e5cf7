#include "rig.h"

#include <string.h>

#define RSSI_DBM (-70)
#define ORIGIN_AT (DN_DATA_HEADER_BYTES + 5)

uint32_t rig_random(rig *r) {
  r->chance = r->chance * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
  return (uint32_t)(r->chance >> 32);
}

void rig_tag(const uint8_t *message, size_t size, uint8_t tag[DM_TAG_BYTES]) {
  uint64_t hash = UINT64_C(14695981039346656037);
  for (size_t i = 0; i < size; i++) {
    hash = (hash ^ message[i]) * UINT64_C(1099511628211);
  }
  memcpy(tag, &hash, DM_TAG_BYTES);
}

static dn_us crystal_at(const rig_place *p, dn_us time) {
  return time - p->booted_at + (time - p->booted_at) * p->ppm / DN_SECOND;
}

static bool hears(const rig_place *p, const rig_place *sender) {
  return p->rig->in_range[p - p->rig->places][sender - p->rig->places];
}

static dn_us now_us(void *place) {
  const rig_place *p = place;
  return crystal_at(p, p->rig->now);
}

static uint32_t any(void *place) {
  return rig_random(((rig_place *)place)->rig);
}

static void listen(void *place, bool on) {
  rig_place *p = place;
  p->on_us += p->listening ? p->rig->now - p->on_since : 0;
  p->on_since = p->rig->now;
  p->listening = on;
}

/* Whether anybody in range but `except` has sent since a time. The place's own frames always count.
 */
static bool is_disturbed(const rig_place *p, const rig_place *except, dn_us since) {
  for (const rig_place *other = p->rig->places; other < p->rig->places + RIG_PLACES; other++) {
    if ((other == p || (other != except && hears(p, other))) && other->sends_from < p->rig->now &&
        other->sends_until > since) {
      return true;
    }
  }
  return false;
}

static bool channel_clear(void *place) {
  const rig_place *p = place;
  return p->sending.size == 0 && !is_disturbed(p, p, p->rig->now);
}

static void start_sending(rig_place *p, const uint8_t *frame, size_t size) {
  memcpy(p->sending.bytes, frame, size);
  p->sending.size = size;
  p->sends_from = p->rig->now + DN_TURNAROUND_US;
  p->sends_until = p->sends_from + DN_AIRTIME_US(size);
  if (p->rig->capture != NULL) {
    const uint32_t record[] = {0, 0, (uint32_t)size, (uint32_t)size};
    fwrite(record, sizeof record, 1, p->rig->capture);
    fwrite(frame, size, 1, p->rig->capture);
  }
}

static void transmit(void *place, const uint8_t *frame, size_t size, int8_t dbm) {
  rig_place *p = place;
  CHECK(p->listening && p->rig->now - p->on_since >= p->config.wake_up_us);
  p->acknowledging = false;
  start_sending(p, frame, size);
  if (frame[0] == 0 && p->node.exchange.attempt.kind == DN_BROADCAST) {
    p->last_sync = p->sending;
  }
  p->rts_sent += frame[0] == 0 && p->node.exchange.attempt.kind == DN_HANDSHAKE;
  if (frame[0] != 0 && size > DN_DATA_HEADER_BYTES) {
    p->last_data = p->sending;
    p->last_data_dbm = dbm;
    p->last_data_at = p->sends_from;
  }
}

static void mac(void *place, dm_key key, const uint8_t *message, size_t size,
                uint8_t tag[DM_TAG_BYTES]) {
  (void)place;
  (void)key;
  rig_tag(message, size, tag);
}

static size_t load(void *place, uint8_t state[DM_STORAGE_BYTES]) {
  const rig_place *p = place;
  memcpy(state, p->flash, p->flash_size);
  return p->flash_size;
}

static bool save(void *place, const uint8_t *state, size_t size) {
  rig_place *p = place;
  memcpy(p->flash, state, size);
  p->flash_size = size;
  return true;
}

static void measure(void *place, dm_measurements *now) {
  (void)place;
  (void)now;
}

static void run_node(rig_place *p) {
  dn_us due = dn_run(&p->node);
  dn_us wait = dn_min(due - now_us(p), 60 * MINUTE);
  CHECK(wait > 0 || p->node.exchange.step != DN_IDLE);
  p->timer = p->rig->now + dn_max(1, wait - wait * p->ppm / DN_SECOND);
}

void rig_chain(rig *r, int nodes) {
  static const int8_t powers[] = {-20, -10, 0};
  memset(r, 0, sizeof *r);
  for (int i = 0; i < RIG_PLACES; i++) {
    rig_place *p = &r->places[i];
    p->rig = r;
    p->ppm = i % 2 == 0 ? 40 : -40;
    dn_defaults(&p->config);
    p->config.address = (uint16_t)i;
    p->config.pan_id = RIG_PAN;
    p->config.tx_powers_dbm = powers;
    p->config.tx_power_count = sizeof powers;
    p->config.sensitivity_dbm = -95;
    p->config.wake_up_us = i == 0 ? 0 : 500;
  }
  for (int i = 0; i < nodes; i++) {
    rig_link(r, i, i + 1, true);
  }
  rig_boot(r, 0);
}

void rig_link(rig *r, int a, int b, bool in_range) {
  r->in_range[a][b] = r->in_range[b][a] = in_range;
}

void rig_kill(rig *r, int place) {
  rig_place *p = &r->places[place];
  listen(p, false);
  p->powered = false;
  p->sending.size = 0;
}

void rig_boot(rig *r, int place) {
  static const dn_port port = {now_us, any,  listen, channel_clear, transmit,
                               mac,    load, save,   measure};
  rig_place *p = &r->places[place];
  rig_kill(r, place);
  p->powered = true;
  p->booted_at = r->now;
  if (place == 0) {
    listen(p, true);
    p->timer = DN_NEVER;
  } else {
    CHECK(dn_start(&p->node, &p->config, &port, p));
    run_node(p);
  }
}

void rig_deliver(rig *r, int place, const rig_frame *frame) {
  rig_place *p = &r->places[place];
  /* On the heap and of its own length, so that the sanitizer sees a read beyond it. */
  uint8_t *bytes = malloc(frame->size);
  CHECK(bytes != NULL);
  memcpy(bytes, frame->bytes, frame->size);
  dn_receive(&p->node, bytes, frame->size, RSSI_DBM,
             crystal_at(p, r->now - DN_AIRTIME_US(frame->size)));
  free(bytes);
  run_node(p);
}

/* A copy after a lost ACK has the same frame number, which follows the parent and the boot count.
 */
static void count_once(rig_place *origin, const rig_frame *frame) {
  uint8_t number = frame->bytes[ORIGIN_AT + 3];
  origin->readings_arrived += !origin->arrived[number];
  origin->arrived[number] = true;
}

static void receive(rig *r, int place, const rig_frame *frame) {
  rig_place *p = &r->places[place];
  bool is_data = (frame->bytes[0] & 7) == 1;
  if (is_data && frame->bytes[5] != place) {
    return;
  }
  if (is_data) {
    p->acknowledging = true;
    start_sending(p, (const uint8_t[]){2, 0, frame->bytes[2]}, 3);
  }
  if (place != 0) {
    rig_deliver(r, place, frame);
  } else if (is_data && frame->size > ORIGIN_AT &&
             DM_HAS_READING(frame->bytes + DN_DATA_HEADER_BYTES)) {
    count_once(&r->places[frame->bytes[ORIGIN_AT] / 2 % RIG_PLACES], frame);
  }
}

static void finish_sending(rig *r, rig_place *sender) {
  rig_frame frame = sender->sending;
  sender->sending.size = 0;
  if (!sender->acknowledging) {
    dn_sent(&sender->node);
    run_node(sender);
  }
  for (int i = 0; i < RIG_PLACES; i++) {
    const rig_place *p = &r->places[i];
    if (hears(p, sender) && p->listening && p->sending.size == 0 &&
        p->on_since + p->config.wake_up_us <= sender->sends_from &&
        !is_disturbed(p, sender, sender->sends_from)) {
      receive(r, i, &frame);
    }
  }
}

static dn_us next_event(const rig_place *p) {
  return p->powered ? dn_min(p->timer, p->sending.size == 0 ? DN_NEVER : p->sends_until) : DN_NEVER;
}

void rig_run(rig *r, dn_us duration) {
  dn_us end = r->now + duration;
  for (;;) {
    rig_place *next = r->places;
    for (rig_place *p = r->places; p < r->places + RIG_PLACES; p++) {
      next = next_event(p) < next_event(next) ? p : next;
    }
    if (next_event(next) > end) {
      r->now = end;
      return;
    }
    r->now = next_event(next);
    if (next->sending.size != 0 && next->sends_until == r->now) {
      finish_sending(r, next);
    } else {
      run_node(next);
    }
  }
}

void rig_read(rig *r, int place, bool critical) {
  rig_place *p = &r->places[place];
  dm_value value = {"n", {p->readings_taken++, 0}};
  CHECK(dn_read(&p->node, &(dm_reading){.values = &value, .count = 1, .critical = critical}));
  run_node(p);
}

void rig_set(rig *r, int place, dm_knob knob, dm_setting setting) {
  rig_place *p = &r->places[place];
  CHECK(p->node.agent.hooks->apply(&p->node, knob, &setting));
  run_node(p);
}

dn_us rig_on_us(const rig *r, int place) {
  const rig_place *p = &r->places[place];
  return p->on_us + (p->listening ? r->now - p->on_since : 0);
}
