/* The port's events, and the run that gives each part its turn. */
#include "internal.h"

#include <string.h>

#define LAST_ADDRESS 0xFFFDu

void dn_defaults(dn_config *config) {
  *config = (dn_config){.superframe_ms = 30000,
                        .superframes_per_sync = 8,
                        .crystal_ppm = 40,
                        .jitter_us = 100,
                        .guard_us = 1000,
                        .reply_us = 800,
                        .ack_wait_us = 864,
                        .data_window = 63,
                        .sync_window = 31,
                        .superframes_per_search = 480,
                        .search_ms = 10000,
                        .answer_wait_ms = 50,
                        .attempts = 8,
                        .duty_ppm = 20000,
                        .report_period_ms = 60000};
}

static bool is_possible(const dn_config *config) {
  return config->address != DN_COORDINATOR && config->address <= LAST_ADDRESS &&
         config->tx_power_count > 0 && config->superframe_ms >= 1000 &&
         config->superframes_per_sync > 0 &&
         config->superframes_per_sync <= DN_LONGEST_DELAY_MS / config->superframe_ms &&
         config->search_ms <= DN_LONGEST_DELAY_MS && config->superframes_per_search > 0 &&
         config->guard_us > DN_TURNAROUND_US && config->attempts > 0 && config->duty_ppm > 0 &&
         config->duty_ppm <= DN_ALWAYS_ON_PPM && config->report_period_ms >= 1000;
}

static void enter(dn_node *node) {
  node->now = node->port->now_us(node->context);
}

bool dn_start(dn_node *node, const dn_config *config, const dn_port *port, void *context) {
  if (!is_possible(config)) {
    return false;
  }
  memset(node, 0, sizeof *node);
  node->config = config;
  node->port = port;
  node->context = context;
  enter(node);
  node->exchange.sequence = (uint8_t)dn_draw(node, UINT8_MAX + 1);
  node->outdated = true;
  dn_start_neighbours(node);
  dn_start_schedule(node);
  dn_start_search(node);
  dn_start_routing(node);
  return dn_start_agent(node);
}

static void run_agent(dn_node *node) {
  bool sent = true;
  while (sent && (node->event.unsent || dn_has_room_for_own(node))) {
    sent = dm_log_send(&node->agent);
    node->event.unsent = false;
  }
  node->agent_at = node->now + (dm_run(&node->agent) + INT64_C(1)) * DN_MS;
}

static void review(dn_node *node) {
  node->review_at = DN_NEVER;
  dn_forget_the_silent(node);
  dn_review_schedules(node);
  dn_review_route(node);
  dn_review_search(node);
  dn_review_sync(node);
  dn_plan_attempt(node);
  node->outdated = false;
}

/* The agent's work and the reviews take time, so they wait until no exchange is under way. */
static dn_us run_idle(dn_node *node) {
  if (node->now < node->radio.expect_until) {
    dn_switch_radio(node, true);
    return node->radio.expect_until;
  }
  if (node->outdated || node->now >= node->agent_at) {
    run_agent(node);
  }
  if (node->outdated || node->now >= node->review_at) {
    enter(node);
    review(node);
  }
  const dn_attempt *attempt = &node->exchange.attempt;
  dn_us begin_at =
      dn_min(attempt->listen_at - dn_wake_lead_us(node), attempt->at - node->config->reply_us);
  if (node->now >= begin_at) {
    dn_begin_attempt(node);
    return node->exchange.due;
  }
  return dn_min(dn_min(dn_listen(node), begin_at), dn_min(node->agent_at, node->review_at));
}

dn_us dn_run(dn_node *node) {
  enter(node);
  if (node->exchange.step != DN_IDLE && !node->exchange.on_air && node->now >= node->exchange.due) {
    if (node->exchange.step != DN_SENDING_CTS) {
      dn_sender_due(node);
    } else if (!dn_send_on_time(node)) {
      dn_end_exchange(node);
    }
  }
  if (node->exchange.on_air) {
    return DN_NEVER;
  }
  return node->exchange.step == DN_IDLE ? run_idle(node) : node->exchange.due;
}

void dn_sent(dn_node *node) {
  enter(node);
  node->exchange.on_air = false;
  if (node->exchange.step == DN_SENDING_CTS) {
    dn_end_exchange(node);
  } else {
    dn_sender_sent(node);
  }
}

static void take_beacon(dn_node *node, const dn_beacon *beacon, int8_t rssi_dbm, dn_us began) {
  dn_us ended = began + DN_BEACON_US;
  bool for_this_node = beacon->target == node->config->address;
  dn_neighbour *from = dn_hear(node, beacon, rssi_dbm, began);
  if (from != NULL) {
    dn_event_heard(node, beacon);
    if (for_this_node && beacon->kind == DN_CTS) {
      dn_take_cts(node, from, beacon, ended);
    }
    dn_schedule_heard(node, from);
    dn_route_news(node, from, false);
    if (for_this_node && beacon->kind == DN_RTS) {
      dn_take_rts(node, beacon, ended);
    }
  }
  if (!for_this_node && beacon->kind != DN_SYNC) {
    dn_overhear(node, beacon, ended);
  }
}

void dn_receive(dn_node *node, const uint8_t *frame, size_t size, int8_t rssi_dbm, dn_us began) {
  dn_header header;
  dn_beacon beacon;
  enter(node);
  if (node->exchange.on_air) {
    return;
  }
  dn_frame_type type = dn_parse(node, frame, size, &header, &beacon);
  dn_us ended = began + DN_AIRTIME_US(size & INT8_MAX);
  node->radio.receive_us += ended - began;
  /* Somebody else has won the channel. */
  if (node->exchange.step <= DN_CONTENDING) {
    dn_end_exchange(node);
  }
  if (type == DN_BEACON) {
    take_beacon(node, &beacon, rssi_dbm, began);
  } else if (type == DN_ACK) {
    dn_take_ack(node, header.sequence, rssi_dbm);
  } else if (type == DN_DATA && header.destination == node->config->address) {
    dn_take_data(node, &header, frame + DN_DATA_HEADER_BYTES, size - DN_DATA_HEADER_BYTES, ended);
  } else if (type == DN_DATA) {
    node->exchange.clear_at = dn_max(node->exchange.clear_at, ended + node->config->ack_wait_us);
  }
}

bool dn_read(dn_node *node, const dm_reading *reading) {
  enter(node);
  node->event.unsent |= reading->critical;
  node->agent_at = node->now;
  return dm_log_add(&node->agent, reading);
}
