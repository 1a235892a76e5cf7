/* What the agent asks of the MAC: a queue for its frames, the knobs, and the measurements. */
#include "internal.h"

#include <string.h>

#define WIDEST_WINDOW 1023

static uint32_t now_ms(void *context) {
  return dn_now_ms(context);
}

static void send_frame(void *context, const dm_address *to, const uint8_t *frame, size_t size,
                       bool critical) {
  dn_node *node = context;
  uint16_t child = dn_short_form(to);
  if (size == 0) {
    dn_call(node->neighbours);
    node->outdated = true;
  } else if (!DN_GOES_DOWN(frame)) {
    dn_enqueue(node, DN_NOBODY, frame, size, critical);
    if (critical) {
      dn_event_queued(node);
    }
  } else if (child != DN_NOBODY && dn_recall_child(node, child)) {
    dn_enqueue(node, child, frame, size, false);
  }
}

static void mac(void *context, dm_key key, const uint8_t *message, size_t size,
                uint8_t tag[DM_TAG_BYTES]) {
  const dn_node *node = context;
  node->port->mac(node->context, key, message, size, tag);
}

static size_t load(void *context, uint8_t state[DM_STORAGE_BYTES]) {
  const dn_node *node = context;
  return node->port->load(node->context, state);
}

static bool save(void *context, const uint8_t *state, size_t size) {
  const dn_node *node = context;
  return node->port->save(node->context, state, size);
}

/* The agent leaves to the node again only the knobs that are no numbers. */
static bool apply(void *context, dm_knob knob, const dm_setting *setting) {
  dn_node *node = context;
  if (knob < DM_SYNCHRONIZER) {
    node->settings.numbers[knob] = setting->number;
  } else if (knob == DM_SLOTS) {
    node->settings.slots.access = DN_CONTENTION;
    if (setting != NULL) {
      node->settings.slots = setting->slots;
    }
  } else if (setting != NULL && setting->address.size != 2) {
    return false;
  } else {
    uint16_t address = setting == NULL ? DN_NOBODY : dn_short_form(&setting->address);
    *(knob == DM_PARENT ? &node->settings.parent : &node->settings.synchronizer) = address;
    node->routing.pin_resumes_at = 0;
  }
  node->outdated = true;
  return true;
}

static void measure(void *context, dm_measurements *now) {
  dn_node *node = context;
  node->port->measure(node->context, now);
  memcpy(now->totals, node->totals, sizeof now->totals);
  dn_add_radio_times(node, now->totals);
  now->queue_length = (uint8_t)dn_queued(node);
  if (node->routing.parent != NULL) {
    now->has |= DM_HAS_RSSI;
    now->parent_rssi_dbm = node->routing.parent->rssi_dbm;
  }
  now->schedules = node->told_schedules;
  node->told_schedules[0] = dn_long_form(node->schedule.pattern.synchronizer);
  now->schedule_count = dn_has_schedule(node);
  for (int i = 0; i < DM_MAX_SCHEDULES - 1 && node->schedule.others[i] != NULL; i++) {
    node->told_schedules[now->schedule_count++] =
        dn_long_form(node->schedule.others[i]->pattern.synchronizer);
  }
  now->neighbours = node->told_neighbours;
  DN_EACH_NEIGHBOUR(node, other) {
    if (dn_is_alive(other)) {
      node->told_neighbours[now->neighbour_count++] = (dm_neighbour){
          dn_long_form(other->address), dn_long_form(other->pattern.synchronizer), other->rssi_dbm};
    }
  }
}

static void announce(void *context, const dm_address *address) {
  dn_node *node = context;
  dn_neighbour *neighbour = dn_find(node, dn_short_form(address));
  if (neighbour != NULL) {
    dn_call(neighbour);
    node->outdated = true;
  }
}

static void describe_radio(dn_node *node) {
  const dn_config *config = node->config;
  uint32_t *traits = node->traits.traits;
  traits[DM_LISTEN_WINDOW_US] = (uint32_t)dn_listen_window_us(node);
  traits[DM_SUPERFRAME_US] = (uint32_t)dn_superframe(node);
  traits[DM_SLOT_US] = DN_SLOT_US;
  traits[DM_EXCHANGE_US] = (uint32_t)dn_exchange_us(node);
  traits[DM_WAKE_UP_US] = config->wake_up_us;
  traits[DM_TRANSMIT_NW] = config->transmit_nw;
  traits[DM_RECEIVE_NW] = traits[DM_IDLE_NW] = config->receive_nw;
  traits[DM_SLEEP_NW] = config->sleep_nw;
  node->traits.sensitivity_dbm = config->sensitivity_dbm;
  node->traits.queue_capacity = DN_QUEUE;
}

bool dn_start_agent(dn_node *node) {
  static const dm_hooks hooks = {now_ms, send_frame, mac, load, save, apply, measure, announce};
  const dn_config *config = node->config;
  dm_profile *profile = &node->profile;
  int32_t one_window_ppm = dn_listen_window_us(node) * DN_MS / config->superframe_ms;
  describe_radio(node);
  profile->address = dn_long_form(config->address);
  profile->knobs = DM_BIT(DM_KNOBS) - 1;
  profile->duty_min_ppm = dn_min32(one_window_ppm, (int32_t)config->duty_ppm);
  profile->duty_max_ppm = DN_ALWAYS_ON_PPM;
  profile->window_min = 1;
  profile->window_max = WIDEST_WINDOW;
  profile->tx_powers_dbm = config->tx_powers_dbm;
  profile->tx_power_count = config->tx_power_count;
  profile->radio = &node->traits;
  profile->defaults[DM_DUTY_PPM] = (int32_t)config->duty_ppm;
  profile->defaults[DM_DATA_WINDOW] = config->data_window;
  profile->defaults[DM_SYNC_WINDOW] = config->sync_window;
  profile->defaults[DM_TX_POWER_DBM] = dn_full_power(node);
  profile->defaults[DM_REPORT_PERIOD_MS] = (int32_t)config->report_period_ms;
  profile->defaults[DM_BURST] = 1;
  memcpy(node->settings.numbers, profile->defaults, sizeof node->settings.numbers);
  node->settings.synchronizer = node->settings.parent = DN_NOBODY;
  if (!dm_start(&node->agent, profile, &hooks, node)) {
    return false;
  }
  dm_log_start(&node->agent, &node->log, node->log_bytes, sizeof node->log_bytes);
  return true;
}
