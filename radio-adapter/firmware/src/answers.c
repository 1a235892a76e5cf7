/* When a first hop stays awake for the gateway's answer. A busy relay that waited after every frame
 * would hardly sleep, so it waits when a command is likely, and otherwise now and then. */
#include "internal.h"

#define ATTENTIVE_FOR (300 * DN_SECOND)
#define ATTENTIVE_GAP (60 * DN_SECOND)

/* Waiting may add one part in so many to the node's own listening. */
#define LISTENING_PER_WAITING 10

/* The gateway sends a few commands in a turn, and more as their answers come back. */
#define WAITS_AFTER_AN_ANSWER 4

/* The node's next frame is held back too, as it could not hear while it sends. */
static void stay(dn_node *node) {
  dn_us until = node->now + node->config->answer_wait_ms * DN_MS;
  node->answer.waited_at = node->now;
  node->neighbours->rest_until = until;
  dn_hold_awake(node, until);
}

static dn_us gap(const dn_node *node) {
  dn_us period = dn_knob(node, DM_REPORT_PERIOD_MS) * DN_MS;
  dn_us cheap = node->config->answer_wait_ms * DN_MS * LISTENING_PER_WAITING * DN_ALWAYS_ON_PPM /
                dn_knob(node, DM_DUTY_PPM);
  bool attentive = node->now < node->answer.attentive_until;
  return dn_min(dn_min(period, cheap), attentive ? ATTENTIVE_GAP : DN_NEVER);
}

void dn_await_answer(dn_node *node, const dn_packet *packet) {
  bool news = packet != NULL && packet->rank == DN_CONTROL;
  if (news) {
    node->answer.attentive_until = node->now + ATTENTIVE_FOR;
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
