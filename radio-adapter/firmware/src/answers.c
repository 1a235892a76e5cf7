/* When a first hop stays awake for the gateway's answer. A busy relay that waited after every frame
 * would hardly sleep, so it waits when a command is likely, and otherwise now and then. */
#include "internal.h"

#define ATTENTIVE_FOR (300 * DN_SECOND)
#define ATTENTIVE_GAP_MS 60000

/* Waiting may add one part in so many to the node's own listening. */
#define LISTENING_PER_WAITING 10

/* The gateway sends a few commands in a turn, and more as their answers come back. */
#define WAITS_AFTER_AN_ANSWER 4

/* The node's next frame is held back too, as it could not hear while it sends. */
static void stay(dn_node *node) {
  int32_t wait_us = node->config->answer_wait_ms * DN_MS;
  node->answer.waited_at = node->now;
  dn_rest(node, node->neighbours, wait_us);
  dn_extend(node, &node->radio.hold_until, wait_us);
}

static dn_us gap(const dn_node *node) {
  int32_t times = LISTENING_PER_WAITING * DN_ALWAYS_ON_PPM / dn_knob(node, DM_DUTY_PPM);
  int32_t longest_ms = dn_knob(node, DM_REPORT_PERIOD_MS);
  if (node->now < node->answer.attentive_until) {
    longest_ms = dn_min32(longest_ms, ATTENTIVE_GAP_MS);
  }
  return (dn_us)dn_within((dn_us)times * node->config->answer_wait_ms, longest_ms) * DN_MS;
}

void dn_await_answer(dn_node *node, const dn_packet *packet) {
  bool news = packet != NULL && packet->rank == DN_CONTROL;
  if (news) {
    node->answer.attentive_until = dn_in(node, ATTENTIVE_FOR);
  }
  if (packet == NULL || node->now - node->answer.waited_at >= gap(node)) {
    stay(node);
  } else if (news && node->answer.extra_waits > 0) {
    node->answer.extra_waits--;
    stay(node);
  }
}

void dn_answer_came(dn_node *node) {
  node->answer.extra_waits = WAITS_AFTER_AN_ANSWER;
  stay(node);
}
