/* node_test runs the tests; node_test FILE captures a busy chain's frames for Wireshark. */
#include "rig.h"

static rig site;
static rig *const r = &site;

static dn_node *node(int place) {
  return &site.places[place].node;
}

static void set(int place, dm_knob knob, int32_t number) {
  rig_set(r, place, knob, (dm_setting){.number = number});
}

static void name(int place, dm_knob knob, uint16_t address) {
  rig_set(r, place, knob, (dm_setting){.address = dn_long_form(address)});
}

/* One after the other, so that all take the first one's schedule. */
static void boot_in_turn(int nodes) {
  for (int i = 1; i <= nodes; i++) {
    rig_boot(r, i);
    rig_run(r, 2 * MINUTE);
  }
  rig_run(r, 10 * MINUTE);
}

static void formed_chain(int nodes) {
  rig_chain(r, nodes);
  boot_in_turn(nodes);
}

/* How long a reading takes to the coordinator; ten minutes if it does not arrive. */
static dn_us latency_from(int place, bool critical) {
  dn_us start = site.now;
  int before = site.places[place].readings_arrived;
  rig_read(r, place, critical);
  while (site.places[place].readings_arrived == before && site.now - start < 10 * MINUTE) {
    rig_run(r, 10 * DN_MS);
  }
  return site.now - start;
}

static dn_us mean_latency_from(int place, bool critical) {
  dn_us sum = 0;
  for (int i = 0; i < 20; i++) {
    rig_run(r, 20 * DN_SECOND + rig_random(r) % (10 * DN_SECOND));
    sum += latency_from(place, critical);
  }
  return sum / 20;
}

/* The share of ten minutes for which a radio is on, once any change is through. */
static dn_us on_ppm(int place) {
  rig_run(r, 3 * MINUTE);
  dn_us before = rig_on_us(r, place);
  rig_run(r, 10 * MINUTE);
  return (rig_on_us(r, place) - before) / 600;
}

static bool near(dn_us value, dn_us expected) {
  return value > expected * 9 / 10 && value < expected * 11 / 10;
}

static int schedules_of(int place) {
  return 1 + (node(place)->schedule.others[0] != NULL) + (node(place)->schedule.others[1] != NULL);
}

/* Since a node's schedule last had its first window, by that node's clock. */
static dn_us phase_of(int place, dn_us time) {
  dn_us local = node(place)->port->now_us(&site.places[place]) - (site.now - time);
  return dn_schedule_time(&node(place)->schedule.clock, local) % dn_superframe(node(place));
}

static void a_chain_forms_on_one_schedule_and_delivers(void) {
  formed_chain(4);
  for (int i = 1; i <= 4; i++) {
    CHECK(node(i)->routing.route.parent == i - 1 && node(i)->routing.route.hops == i);
    CHECK(node(i)->schedule.pattern.synchronizer == 1 && schedules_of(i) == 1);
  }
  CHECK(latency_from(4, false) < 6 * DN_SECOND);
}

static void an_impossible_config_is_refused(void) {
  formed_chain(1);
  const dn_port *port = node(1)->port;
  dn_config config = site.places[1].config;
  config.address = DN_COORDINATOR;
  CHECK(!dn_start(node(1), &config, port, &site.places[1]));
  config = site.places[1].config;
  config.superframes_per_sync = 61;
  CHECK(!dn_start(node(1), &config, port, &site.places[1]));
}

static void duty_and_both_windows_set_the_time_on_the_air(void) {
  formed_chain(2);
  CHECK(near(on_ppm(2), 20000));
  set(2, DM_DUTY_PPM, 100000);
  CHECK(near(on_ppm(2), 100000));
  set(2, DM_DATA_WINDOW, 7);
  CHECK(near(on_ppm(2), 51000));
  set(2, DM_SYNC_WINDOW, 7);
  CHECK(near(on_ppm(2), 30000));
  set(2, DM_DUTY_PPM, DN_ALWAYS_ON_PPM);
  CHECK(on_ppm(2) == 1000000);
}

static void a_child_follows_its_parents_new_windows_without_a_miss(void) {
  formed_chain(2);
  set(1, DM_DUTY_PPM, 3600);
  set(1, DM_WAKE_OFFSET_MS, 4321);
  for (int i = 0; i < 5; i++) {
    CHECK(latency_from(2, false) < 11 * DN_SECOND);
    rig_run(r, 3 * DN_SECOND);
  }
  dn_us into_window = (phase_of(1, site.places[2].last_data_at) - 4321 * DN_MS) % (10 * DN_SECOND);
  CHECK(into_window > 0 && into_window < 30 * DN_MS);
  CHECK(node(2)->totals[DM_RETRIES] == 0 && !node(1)->schedule.keeps_former);
}

static void the_narrowest_windows_are_met_on_crystals_80_ppm_apart(void) {
  for (int averaging = 0; averaging <= 1; averaging++) {
    formed_chain(6);
    for (int i = 1; i <= 6; i++) {
      set(i, DM_DUTY_PPM, 2400);
      set(i, DM_DATA_WINDOW, 1);
      set(i, DM_CLOCK_AVERAGING, averaging);
    }
    for (int hour = 0; hour < 12; hour++) {
      rig_run(r, 60 * MINUTE);
      CHECK(latency_from(6, false) < 2 * MINUTE);
    }
    dn_us apart = phase_of(6, site.now) - phase_of(1, site.now);
    CHECK(apart < DN_MS && apart > -DN_MS);
  }
}

/* Node 3's time steps ahead. Its parent, node 2, has nodes 1 and 3 to go by. */
static dn_us pull_on_the_parent(bool averaging) {
  formed_chain(3);
  set(2, DM_CLOCK_AVERAGING, averaging);
  rig_run(r, 30 * MINUTE);
  dn_us before = phase_of(2, site.now) - phase_of(1, site.now);
  dn_find(node(2), 3)->clock.time += 900;
  node(2)->sync.at = node(2)->review_at = 0;
  rig_run(r, 2 * DN_SECOND);
  return phase_of(2, site.now) - phase_of(1, site.now) - before;
}

static void clock_averaging_counts_every_neighbour_alike(void) {
  dn_us favouring_the_parent = pull_on_the_parent(false);
  CHECK(favouring_the_parent > 100 && favouring_the_parent < 200);
  CHECK(pull_on_the_parent(true) > 250);
}

static int handshakes_for_eight_readings(int32_t burst) {
  formed_chain(2);
  set(2, DM_BURST, burst);
  int before = site.places[2].rts_sent;
  for (int i = 0; i < 8; i++) {
    rig_read(r, 2, false);
  }
  rig_run(r, 20 * DN_SECOND);
  CHECK(site.places[2].readings_arrived == 8);
  return site.places[2].rts_sent - before;
}

static void a_burst_shares_one_handshake(void) {
  CHECK(handshakes_for_eight_readings(1) >= 8);
  CHECK(handshakes_for_eight_readings(4) <= 3);
}

static void data_goes_at_the_next_power_level_up(void) {
  formed_chain(2);
  set(2, DM_TX_POWER_DBM, -15);
  CHECK(latency_from(2, false) < MINUTE);
  CHECK(site.places[2].last_data_dbm == -10 && site.places[1].last_data_dbm == 0);
}

static void event_mode_hastens_a_critical_reading_and_keeps_its_route_awake(void) {
  formed_chain(6);
  dn_us unarmed = mean_latency_from(6, true);
  for (int i = 1; i <= 6; i++) {
    set(i, DM_EVENT_HOLD_MS, 10000);
  }
  CHECK(mean_latency_from(6, true) < unarmed * 9 / 10);
  CHECK(latency_from(6, true) < 300 * DN_MS);
  CHECK(near(on_ppm(3), 20000));
}

static void reserve(int place, uint8_t access, uint16_t first_slot, dn_role role) {
  dm_setting setting = {.slots = {.access = access, .id_count = 2, .cycle = 2}};
  setting.slots.reservation_count = 1;
  setting.slots.reservations[0].first_slot = first_slot;
  setting.slots.reservations[0].slots = 1;
  setting.slots.reservations[0].role = (uint8_t)role;
  rig_set(r, place, DM_SLOTS, setting);
}

static void a_data_slot_needs_no_handshake_and_a_stale_one_strands_nobody(void) {
  formed_chain(2);
  reserve(1, DN_RESERVED, 5, DN_RECEIVE);
  reserve(2, DN_RESERVED, 5, DN_SEND);
  int handshakes = site.places[2].rts_sent;
  CHECK(mean_latency_from(2, false) < 1200 * DN_MS);
  CHECK(site.places[2].rts_sent - handshakes < 4);
  reserve(1, DN_RESERVED, 9, DN_RECEIVE);
  CHECK(mean_latency_from(2, false) < 4 * DN_SECOND);
}

static void a_rendezvous_needs_no_handshake_and_lets_the_neighbours_sleep(void) {
  formed_chain(3);
  reserve(1, DN_OWNER_PRIORITY, 1, DN_RECEIVE);
  reserve(2, DN_OWNER_PRIORITY, 1, DN_SEND);
  reserve(3, DN_OWNER_PRIORITY, 1, DN_SLEEP);
  CHECK(near(on_ppm(3), 14500));
  int handshakes = site.places[2].rts_sent;
  CHECK(mean_latency_from(2, false) < 1200 * DN_MS);
  handshakes = site.places[2].rts_sent - handshakes;
  CHECK(handshakes > 3 && handshakes < 17);
}

static void backoff_bands_put_critical_traffic_first_and_the_owner_next(void) {
  formed_chain(1);
  rig_set(r, 1, DM_SLOTS, (dm_setting){.slots = {DN_OWNER_PRIORITY, 1, 4, 8, 8, 24, 0, {{0}}}});
  for (int i = 0; i < 200; i++) {
    int32_t owner = dn_backoff(node(1), 63, 5, false);
    int32_t other = dn_backoff(node(1), 63, 6, false);
    CHECK(dn_backoff(node(1), 63, 6, true) < 8 && owner >= 8 && owner < 24);
    CHECK(other >= 24 && other <= 63);
  }
}

/* Nodes 1 and 3 make schedules of their own before node 2 joins them. */
static void two_clusters(void) {
  rig_chain(r, 3);
  rig_boot(r, 1);
  rig_run(r, 7 * DN_SECOND);
  rig_boot(r, 3);
  rig_run(r, 6 * MINUTE);
  rig_boot(r, 2);
  rig_run(r, 10 * MINUTE);
}

static void a_border_node_pays_for_both_schedules_until_they_are_unified(void) {
  two_clusters();
  CHECK(schedules_of(2) == 2 && near(on_ppm(2), 40000));
  for (int i = 1; i <= 3; i++) {
    name(i, DM_SYNCHRONIZER, 3);
    CHECK(latency_from(3, false) < 10 * DN_SECOND);
  }
  CHECK(near(on_ppm(2), 20000));
  for (int i = 1; i <= 3; i++) {
    CHECK(node(i)->schedule.pattern.synchronizer == 3 && schedules_of(i) == 1);
  }
}

static void a_sole_schedule_still_reaches_a_parent_on_another(void) {
  two_clusters();
  int odd = node(2)->schedule.pattern.synchronizer == 1 ? 3 : 2;
  set(odd, DM_SOLE_SCHEDULE, 1);
  CHECK(near(on_ppm(odd), 20000) && schedules_of(odd) == 1);
  rig_run(r, 120 * MINUTE);
  CHECK(latency_from(3, false) < 10 * DN_SECOND);
}

static void a_synchronizer_that_restarts_alone_returns_to_the_older_time(void) {
  formed_chain(3);
  rig_link(r, 1, 2, false);
  rig_boot(r, 1);
  rig_run(r, 6 * MINUTE);
  rig_link(r, 1, 2, true);
  rig_run(r, 30 * MINUTE);
  CHECK(dn_is_in_step(node(2), dn_find(node(2), 1)) && dn_is_in_step(node(2), dn_find(node(2), 3)));
  CHECK(latency_from(3, false) < 10 * DN_SECOND);
}

static void children_deliver_again_soon_after_their_relay_restarts(void) {
  formed_chain(3);
  rig_boot(r, 2);
  CHECK(latency_from(3, false) < 5 * MINUTE);
}

static void children_go_round_a_dead_relay_even_the_long_way(void) {
  rig_chain(r, 6);
  rig_link(r, 6, 1, true);
  rig_boot(r, 6);
  boot_in_turn(5);
  CHECK(node(5)->routing.route.parent == 6);
  rig_kill(r, 6);
  CHECK(latency_from(5, false) < 5 * MINUTE && node(5)->routing.route.hops == 5);
}

static void a_site_holds_its_readings_while_the_coordinator_is_off(void) {
  formed_chain(3);
  rig_kill(r, 0);
  rig_run(r, 10 * MINUTE);
  for (int i = 0; i < 40; i++) {
    rig_read(r, 3, false);
    rig_run(r, MINUTE);
  }
  CHECK(node(3)->routing.route.hops == 0);
  rig_boot(r, 0);
  rig_run(r, 8 * MINUTE);
  CHECK(site.places[3].readings_arrived == 40);
}

static void a_full_relay_leaves_packets_with_its_children(void) {
  formed_chain(3);
  set(1, DM_DUTY_PPM, 1200);
  rig_run(r, MINUTE);
  for (int i = 0; i < 40; i++) {
    rig_read(r, 3, false);
  }
  rig_run(r, MINUTE);
  CHECK(dn_room(node(2), DN_ORDINARY) <= 1);
  rig_run(r, 30 * MINUTE);
  CHECK(site.places[3].readings_arrived == 40 && node(2)->totals[DM_DROPPED] == 0);
}

static void control_frames_take_every_other_turn_and_critical_readings_any(void) {
  static const uint8_t flags[] = {0x40, 0x40, 0x00, 0x00, 0x00, 0x60};
  static const uint8_t order[] = {5, 2, 0, 3, 1, 4};
  rig_chain(r, 1);
  rig_boot(r, 1);
  for (uint8_t i = 0; i < sizeof flags; i++) {
    const uint8_t frame[16] = {0x31, flags[i], i};
    dn_enqueue(node(1), DN_NOBODY, frame, sizeof frame, flags[i] == 0x60);
  }
  for (size_t i = 0; i < sizeof order; i++) {
    CHECK(dn_head(node(1), DN_NOBODY)->bytes[2] == order[i]);
    dn_dequeue(node(1), dn_head(node(1), DN_NOBODY));
  }
}

static void a_node_leaves_a_busy_parent_that_has_ceased_to_hear_it(void) {
  rig_chain(r, 5);
  rig_link(r, 5, 1, true);
  rig_link(r, 6, 1, true);
  boot_in_turn(6);
  CHECK(node(5)->routing.route.parent == 1);
  site.in_range[1][5] = false;
  for (int i = 0; i < 20 * 6; i++) {
    rig_read(r, i % 6 == 0 ? 5 : 6, false);
    rig_run(r, 10 * DN_SECOND);
  }
  CHECK(latency_from(5, false) < MINUTE && node(5)->routing.route.parent == 4);
}

static void a_board_whose_flash_was_erased_is_soon_believed_again(void) {
  formed_chain(2);
  dn_call(dn_find(node(1), 2));
  rig_run(r, MINUTE);
  CHECK(dn_find(node(1), 2)->proven);
  site.places[2].flash_size = 0;
  rig_boot(r, 2);
  CHECK(latency_from(2, false) < 8 * MINUTE);
}

static void a_child_that_has_lost_its_place_in_the_table_is_still_reached(void) {
  formed_chain(2);
  dn_find(node(1), 2)->address = DN_NOBODY;
  const uint8_t command[16] = {0x31, 0x80};
  dm_address child = dn_long_form(2);
  node(1)->agent.hooks->send(node(1), &child, command, sizeof command, false);
  CHECK(dn_queued_for(node(1), 2) == 1);
  rig_run(r, 2 * MINUTE);
  CHECK(dn_queued_for(node(1), 2) == 0 && node(1)->totals[DM_DROPPED] == 0);
}

static void a_named_parent_is_obeyed_while_it_lives(void) {
  rig_chain(r, 3);
  rig_link(r, 3, 0, true);
  rig_link(r, 2, 0, true);
  boot_in_turn(3);
  name(3, DM_PARENT, 2);
  rig_run(r, MINUTE);
  CHECK(node(3)->routing.route.parent == 2);
  rig_kill(r, 2);
  CHECK(latency_from(3, false) < 5 * MINUTE && node(3)->routing.route.parent == DN_COORDINATOR);
}

static void parents_that_are_named_in_a_circle_make_no_lasting_loop(void) {
  rig_chain(r, 4);
  rig_link(r, 2, 4, true);
  boot_in_turn(4);
  name(4, DM_PARENT, 3);
  name(3, DM_PARENT, 2);
  rig_run(r, MINUTE);
  name(2, DM_PARENT, 4);
  rig_run(r, 10 * DN_SECOND);
  CHECK(node(2)->routing.route.parent == 4);
  CHECK(latency_from(2, false) < 3 * MINUTE);
  rig_run(r, 2 * MINUTE);
  for (int i = 2; i <= 4; i++) {
    CHECK(latency_from(i, false) < 10 * DN_SECOND);
  }
}

static void a_forged_or_recorded_sync_changes_nothing(void) {
  formed_chain(2);
  rig_frame recorded = site.places[1].last_sync;
  rig_run(r, 7 * DN_SECOND);
  dn_neighbour before = *dn_find(node(2), 1);
  rig_deliver(r, 2, &recorded);
  rig_frame forged = recorded;
  forged.bytes[5] = 7;
  rig_deliver(r, 2, &forged);
  CHECK(dn_find(node(2), 1)->clock.at == before.clock.at && dn_find(node(2), 7) == NULL);
}

static void a_nodes_own_packet_played_back_to_it_is_not_taken_for_a_loop(void) {
  formed_chain(3);
  CHECK(latency_from(2, false) < MINUTE);
  rig_frame recorded = site.places[2].last_data;
  recorded.bytes[5] = 2;
  recorded.bytes[7] = 3;
  for (int i = 0; i < 2; i++) {
    recorded.bytes[2]++;
    rig_deliver(r, 2, &recorded);
  }
  CHECK(dn_queued(node(2)) == 2 && node(2)->routing.route.parent == 1);
}

static void a_recording_from_afar_is_neither_followed_nor_taken_for_a_parent(void) {
  rig_chain(r, 4);
  rig_link(r, 7, 0, true);
  rig_boot(r, 7);
  rig_run(r, 13 * DN_SECOND);
  boot_in_turn(4);
  for (int i = 0; i < 30; i++) {
    rig_deliver(r, 4, &site.places[7].last_sync);
    rig_run(r, 10 * DN_SECOND);
    CHECK(node(4)->routing.route.parent == 3 && schedules_of(4) == 1);
  }
  CHECK(dn_find(node(4), 7) != NULL);
}

static int capture(const char *file) {
  /* libpcap's header, for IEEE 802.15.4 without checksums. */
  const uint32_t header[] = {0xA1B2C3D4, 4 << 16 | 2, 0, 0, 127, 230};
  rig_chain(r, 3);
  site.capture = fopen(file, "wb");
  CHECK(site.capture != NULL && fwrite(header, sizeof header, 1, site.capture) == 1);
  boot_in_turn(3);
  set(3, DM_BURST, 4);
  for (int i = 0; i < 8; i++) {
    rig_read(r, 3, false);
  }
  rig_run(r, MINUTE);
  return fclose(site.capture);
}

int main(int argc, char **argv) {
  static void (*const tests[])(void) = {
      a_chain_forms_on_one_schedule_and_delivers,
      an_impossible_config_is_refused,
      duty_and_both_windows_set_the_time_on_the_air,
      a_child_follows_its_parents_new_windows_without_a_miss,
      the_narrowest_windows_are_met_on_crystals_80_ppm_apart,
      clock_averaging_counts_every_neighbour_alike,
      a_burst_shares_one_handshake,
      data_goes_at_the_next_power_level_up,
      event_mode_hastens_a_critical_reading_and_keeps_its_route_awake,
      a_data_slot_needs_no_handshake_and_a_stale_one_strands_nobody,
      a_rendezvous_needs_no_handshake_and_lets_the_neighbours_sleep,
      backoff_bands_put_critical_traffic_first_and_the_owner_next,
      a_border_node_pays_for_both_schedules_until_they_are_unified,
      a_sole_schedule_still_reaches_a_parent_on_another,
      a_synchronizer_that_restarts_alone_returns_to_the_older_time,
      children_deliver_again_soon_after_their_relay_restarts,
      children_go_round_a_dead_relay_even_the_long_way,
      a_site_holds_its_readings_while_the_coordinator_is_off,
      a_full_relay_leaves_packets_with_its_children,
      control_frames_take_every_other_turn_and_critical_readings_any,
      a_node_leaves_a_busy_parent_that_has_ceased_to_hear_it,
      a_board_whose_flash_was_erased_is_soon_believed_again,
      a_child_that_has_lost_its_place_in_the_table_is_still_reached,
      a_named_parent_is_obeyed_while_it_lives,
      parents_that_are_named_in_a_circle_make_no_lasting_loop,
      a_forged_or_recorded_sync_changes_nothing,
      a_nodes_own_packet_played_back_to_it_is_not_taken_for_a_loop,
      a_recording_from_afar_is_neither_followed_nor_taken_for_a_parent};
  if (argc > 1) {
    return capture(argv[1]);
  }
  size_t count = sizeof tests / sizeof *tests;
  for (size_t i = 0; i < count; i++) {
    tests[i]();
  }
  printf("node: %zu passed, 0 failed\n", count);
  return 0;
}
