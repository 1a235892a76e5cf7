/* Listening without a break, for neighbours on schedules that the node does not know. */
#include "internal.h"

/* Long enough to hear everybody's SYNC. */
static int32_t full_search(const dn_node *node) {
  return dn_sync_period(node) + dn_superframe(node);
}

static dn_us routine_pause(const dn_node *node) {
  return (dn_us)node->config->superframes_per_search * dn_superframe(node);
}

void dn_start_search(dn_node *node) {
  node->search.until = node->search.boot_until = dn_in(node, full_search(node));
  node->search.routine_at = node->now + routine_pause(node);
  node->search.lost_pause = dn_sync_period(node);
  node->search.lost_at = node->search.until + node->search.lost_pause;
}

void dn_review_search(dn_node *node) {
  if (node->routing.route.hops != 0) {
    if (node->search.lost_at != DN_NEVER) {
      node->search.until = node->search.boot_until;
      node->search.lost_at = DN_NEVER;
      node->search.lost_pause = dn_sync_period(node);
    }
  } else if (node->search.lost_at == DN_NEVER) {
    /* The neighbours that it knows get their chance first. */
    node->search.lost_at = dn_in(node, 3 * dn_superframe(node));
  }
  /* Ever more rarely, or a coordinator that is switched off would drain the whole site. */
  if (dn_is_due(node, node->search.lost_at)) {
    node->search.until = dn_in(node, full_search(node));
    node->search.lost_pause = dn_min(2 * node->search.lost_pause, routine_pause(node));
    node->search.lost_at = node->search.until + node->search.lost_pause;
  }
  /* At another point of the superframe each time. */
  if (dn_is_due(node, node->search.routine_at)) {
    dn_extend(node, &node->search.until, (int32_t)node->config->search_ms * DN_MS);
    node->search.routine_at = node->now + routine_pause(node) + dn_draw(node, dn_superframe(node));
  }
}
