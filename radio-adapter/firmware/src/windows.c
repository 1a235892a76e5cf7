/* Where a pattern's windows lie in its schedule's time. */
#include "internal.h"

/* A node that never sleeps still has one window in name. */
static int32_t windows_of(const dn_pattern *pattern) {
  return pattern->windows == 0 ? 1 : pattern->windows;
}

dn_us dn_frame_time(const dn_node *node, const dn_pattern *pattern, int64_t frame) {
  int32_t windows = windows_of(pattern);
  int64_t superframes = frame / windows;
  return pattern->offset_ms * DN_MS + superframes * dn_superframe(node) +
         frame % windows * dn_superframe(node) / windows;
}

int64_t dn_next_frame(const dn_node *node, const dn_pattern *pattern, dn_us time) {
  int32_t length = dn_superframe(node);
  dn_us since = time - pattern->offset_ms * DN_MS;
  int64_t superframes = since / length;
  dn_us into = since % length;
  return superframes * windows_of(pattern) + (into * windows_of(pattern) + length - 1) / length;
}

dn_us dn_next_window(const dn_node *node, const dn_pattern *pattern, dn_us time) {
  return dn_frame_time(node, pattern, dn_next_frame(node, pattern, time));
}

dn_pattern dn_first_window(const dn_pattern *pattern) {
  dn_pattern first = *pattern;
  first.windows = 1;
  first.offset_ms = 0;
  return first;
}

int32_t dn_listen_window_us(const dn_node *node) {
  return dn_sync_part_us(node, node->config->sync_window) +
         dn_data_part_us(node, node->config->data_window);
}

dn_pattern dn_wanted_pattern(const dn_node *node, uint16_t synchronizer) {
  int32_t duty_ppm = dn_knob(node, DM_DUTY_PPM);
  int32_t listening = (int32_t)((dn_us)dn_superframe(node) * duty_ppm / DN_ALWAYS_ON_PPM);
  int32_t window = dn_listen_window_us(node);
  dn_pattern pattern = {
      .synchronizer = synchronizer,
      .windows = duty_ppm == DN_ALWAYS_ON_PPM
                     ? 0
                     : (uint16_t)dn_max32(1, (listening + window / 2) / window),
      .offset_ms = (uint16_t)(dn_knob(node, DM_WAKE_OFFSET_MS) % node->config->superframe_ms),
      .data_window = (uint16_t)dn_knob(node, DM_DATA_WINDOW),
      .sync_window = (uint16_t)dn_knob(node, DM_SYNC_WINDOW)};
  return pattern;
}
