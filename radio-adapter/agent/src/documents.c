/* Reads a settings document, which is kept as it travels. */
#include "internal.h"

uint32_t dm_open_document(const dm_document *document, dm_reader *in) {
  dm_read_from(in, document->bytes, document->size);
  uint32_t version = dm_get_number(in);
  (void)dm_get_number(in);
  return version;
}

bool dm_find_knob(const dm_document *document, dm_knob knob, dm_reader *value) {
  dm_reader in;
  uint8_t type;
  (void)dm_open_document(document, &in);
  while (dm_get_field(&in, &type, value)) {
    if (type == knob) {
      return true;
    }
  }
  dm_read_from(value, document->bytes, 0);
  return false;
}

bool dm_well_formed(const dm_document *document) {
  if (document->size > DM_SETTINGS_BYTES) {
    return false;
  }
  dm_reader in, value;
  uint8_t type;
  uint32_t version = dm_open_document(document, &in);
  while (dm_get_field(&in, &type, &value)) {
  }
  return version <= UINT16_MAX && !in.failed;
}

bool dm_in_force(const dm_agent *agent, dm_knob knob, dm_setting *setting) {
  dm_reader value;
  return dm_find_knob(&agent->in_force, knob, &value) &&
         dm_get_setting(agent->profile, knob, &value, setting);
}
