/* Listening without a break, for neighbours on schedules that the node does not know. */
#include "internal.h"

/* Long enough to hear everybody's SYNC. */
static int32_t full_search(const dn_node *node) {
  return dn_sync_period(node) + dn_superframe(node);
}

static dn_us routine_pause(const dn_node *node) {
  return (dn_us)node->config->superframes_per_search * dn_superframe(node);
}

/* Ever more rarely, or a coordinator that is switched off would drain the whole site. */
static void search_for_a_route(dn_node *node) {
  node->search.until = dn_in(node, full_search(node));
  node->search.lost_pause = dn_min(2 * node->search.lost_pause, routine_pause(node));
  node->search.lost_at = node->search.until + node->search.lost_pause;
}

void dn_start_search(dn_node *node) {
  node->search.lost_pause = dn_sync_period(node);
  search_for_a_route(node);
  node->search.boot_until = node->search.until;
  node->search.routine_at = node->now + routine_pause(node);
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
  if (dn_is_due(node, node->search.lost_at)) {
    search_for_a_route(node);
  }
  /* At another point of the superframe each time. */
  if (dn_is_due(node, node->search.routine_at)) {
    dn_extend(node, &node->search.until, (int32_t)node->config->search_ms * DN_MS);
    node->search.routine_at = node->now + routine_pause(node) + dn_draw(node, dn_superframe(node));
  }
}
