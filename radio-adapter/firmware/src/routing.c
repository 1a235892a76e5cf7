/* The collection tree: each node sends to the neighbour with the fewest expected attempts to the
 * coordinator, or to the one that the gateway names.
 *
 * A node takes a new parent only on an answer that it has just had from it, and only if that cannot
 * be its own descendant. Should a loop form all the same, it ends when a node gets its own packet
 * back, or when the hops have counted up to their limit. */
#include "internal.h"

#define ONE_ATTEMPT 16u
#define LEAST_SUCCESS 1024u

/* A parent that is often overheard never counts as dead, though it may have ceased to hear. */
#define DEAF_BELOW 2048u

/* The field protocol carries a frame no further. */
#define MOST_HOPS 32

/* A link's record wavers, so another way must save an attempt and a half. A newcomer has
 * taken the first way that answered, and moves for a third of that. */
#define WORTH_A_MOVE 24u

/* The gateway's choice holds while the link answers one attempt in eight. */
#define PINNED_LEAST_SUCCESS 8192u
#define PIN_REST (INT64_C(3600) * DN_SECOND)

#define COORDINATOR_CALLS 2

static const dn_route NO_ROUTE = {UINT16_MAX, DN_NOBODY, 0};

void dn_start_routing(dn_node *node) {
  node->routing.route = NO_ROUTE;
  node->routing.coordinator_at = dn_in(node, dn_draw(node, dn_superframe(node)));
}

static uint32_t cost_through(const dn_neighbour *neighbour) {
  uint32_t success = neighbour->success < LEAST_SUCCESS ? LEAST_SUCCESS : neighbour->success;
  return neighbour->route.cost + (ONE_ATTEMPT << 16) / success;
}

static bool offers_route(const dn_node *node, const dn_neighbour *neighbour) {
  const dn_route *route = &neighbour->route;
  return dn_is_alive(neighbour) &&
         (neighbour == node->neighbours ||
          (route->hops != 0 && route->hops < MOST_HOPS && route->parent != node->config->address));
}

static bool is_pinned(const dn_node *node, const dn_neighbour *neighbour) {
  return neighbour->address == node->settings.parent && node->now >= node->routing.pin_resumes_at &&
         neighbour->success >= PINNED_LEAST_SUCCESS;
}

/* A descendant that is no child is two hops further out at least. Once the route is lost, a
 * sibling's children may depend on the same dead relay, until the news has reached them. */
static bool is_safe(const dn_node *node, const dn_neighbour *neighbour) {
  if (node->routing.parent != NULL) {
    return neighbour->route.hops <= node->routing.route.hops + 1 || is_pinned(node, neighbour);
  }
  return neighbour->route.hops <= node->routing.last_hops || node->now >= node->routing.held_until;
}

bool dn_would_take(const dn_node *node, const dn_neighbour *neighbour) {
  return node->routing.parent == NULL && offers_route(node, neighbour) && is_safe(node, neighbour);
}

/* NULL if no neighbour is better than the parent, or there is no parent. */
static dn_neighbour *better_parent(dn_node *node) {
  const dn_neighbour *parent = node->routing.parent;
  if (parent == NULL || is_pinned(node, parent)) {
    return NULL;
  }
  uint32_t cost = cost_through(parent);
  uint32_t margin = node->now < node->search.boot_until ? WORTH_A_MOVE / 3 : WORTH_A_MOVE;
  dn_neighbour *best = NULL;
  DN_EACH_NEIGHBOUR(node, other) {
    if (other != parent && offers_route(node, other) && is_safe(node, other)) {
      if (is_pinned(node, other)) {
        return other;
      }
      if (cost_through(other) + margin < cost) {
        cost = cost_through(other) + margin;
        best = other;
      }
    }
  }
  return best;
}

static void follow(dn_node *node, dn_neighbour *parent) {
  dn_route route = NO_ROUTE;
  if (parent != NULL) {
    route.cost = (uint16_t)dn_min32((int32_t)cost_through(parent), UINT16_MAX);
    route.parent = parent->address;
    route.hops = (uint8_t)(parent->route.hops + 1);
  }
  if (route.parent != node->routing.route.parent) {
    dn_renew_attempts(node);
  }
  if (route.hops != node->routing.route.hops) {
    dn_hurry_sync(node);
  }
  node->routing.parent = parent;
  node->routing.route = route;
  dm_address address = dn_long_form(route.parent);
  dm_set_parent(&node->agent, parent == NULL ? NULL : &address, route.hops);
}

/* The children learn of it from the next SYNC or CTS, unless another route is found before. */
static void lose_route(dn_node *node) {
  node->routing.last_hops = node->routing.route.hops;
  node->routing.held_until = dn_in(node, 2 * dn_superframe(node));
  node->routing.coordinator_at = dn_min(node->routing.coordinator_at, node->routing.held_until);
  follow(node, NULL);
}

void dn_loop_found(dn_node *node) {
  if (node->routing.parent != NULL && node->routing.parent != node->neighbours) {
    if (is_pinned(node, node->routing.parent)) {
      node->routing.pin_resumes_at = node->now + PIN_REST;
    }
    node->routing.parent->route = NO_ROUTE;
    lose_route(node);
    /* Its hops have counted up in the loop, so they tell no descendant from another node. */
    node->routing.last_hops = 0;
    dn_call_children(node);
  }
}

void dn_route_news(dn_node *node, dn_neighbour *neighbour, bool just_answered) {
  if (neighbour != node->routing.parent) {
    if (just_answered && (dn_would_take(node, neighbour) || neighbour == better_parent(node))) {
      follow(node, neighbour);
    } else if (neighbour != node->neighbours && dn_is_alive(neighbour) &&
               neighbour->route.hops == 0 && node->routing.parent != NULL &&
               node->sync.interval == dn_sync_period(node)) {
      dn_hurry_sync(node);
    }
  } else if (offers_route(node, neighbour) && neighbour->success >= DEAF_BELOW) {
    follow(node, neighbour);
  } else if (neighbour->route.hops >= MOST_HOPS) {
    dn_loop_found(node);
  } else {
    lose_route(node);
  }
}

void dn_review_route(dn_node *node) {
  dn_neighbour *parent = node->routing.parent;
  /* The coordinator announces nothing, so every node must try it now and then. */
  if (dn_is_due(node, node->routing.coordinator_at)) {
    int32_t pause = parent == NULL ? dn_superframe(node) : dn_sync_period(node);
    dn_due_in(node, &node->routing.coordinator_at, pause - dn_draw(node, pause / 4));
    if (parent != node->neighbours) {
      node->neighbours->calls_left = COORDINATOR_CALLS;
    }
  }
  (void)dn_is_due(node, node->routing.held_until);
  dn_neighbour *better = better_parent(node);
  if (better != NULL && better->calls_left == 0) {
    better->calls_left = 1;
  }
  if (parent != NULL) {
    dn_keep_in_touch(node, parent);
  }
}
