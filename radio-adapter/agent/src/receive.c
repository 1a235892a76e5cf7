/* Checks each frame that arrives, and forwards it or obeys the gateway's message in it. */
#include "internal.h"

#include <string.h>

#define ASKABLE                                                                                    \
  (DM_BIT(DM_FIELD_REPORT) | DM_BIT(DM_FIELD_CAPABILITIES) | DM_BIT(DM_FIELD_SETTINGS) |           \
   DM_BIT(DM_FIELD_SURROUNDINGS))

/* Takes as long wherever the difference lies. */
static bool same_tag(const uint8_t *a, const uint8_t *b, size_t size) {
  uint8_t difference = 0;
  for (size_t i = 0; i < size; i++) {
    difference |= a[i] ^ b[i];
  }
  return difference == 0;
}

static uint32_t nickname(const dm_address *address) {
  return (address->bytes[6] & 0x1Fu) << 8 | address->bytes[7];
}

static dm_address *child_called(dm_agent *agent, uint32_t name) {
  for (dm_address *child = agent->children; child < agent->children + DM_CHILDREN; child++) {
    if (child->size != 0 && nickname(child) == name) {
      return child;
    }
  }
  return NULL;
}

static bool forward_up(dm_agent *agent, const dm_address *from, uint8_t *frame, size_t size) {
  if (DM_CHILDREN > 0 && from->size == 8) {
    dm_address *child = child_called(agent, nickname(from));
    if (child == NULL) {
      child = &agent->children[agent->next_child++];
      if (agent->next_child == DM_CHILDREN) {
        agent->next_child = 0;
      }
    }
    *child = *from;
  }
  if (agent->hops == 0 || (frame[1] & DM_HOPS) == DM_HOPS) {
    return false;
  }
  frame[1]++;
  dm_send_up(agent, frame, size);
  return true;
}

static bool forward_down(dm_agent *agent, uint8_t *frame, size_t size) {
  dm_reader in;
  dm_address spelt;
  const dm_address *child = &spelt;
  dm_read_from(&in, frame + DM_HEADER_BYTES, size - DM_HEADER_BYTES - DM_LINK_TAG_BYTES);
  uint32_t lead = dm_get_number(&in);
  if ((lead & 1u) && lead != DM_EXTENDED_ADDRESS) {
    child = child_called(agent, lead >> 1);
  } else {
    dm_get_address(&in, lead, &spelt);
  }
  if (in.failed || child == NULL) {
    return false;
  }
  /* The header moves up over the hop that has been taken. */
  size_t taken = (size_t)(in.next - frame) - DM_HEADER_BYTES;
  frame[1]--;
  for (size_t i = DM_HEADER_BYTES; i-- > 0;) {
    frame[i + taken] = frame[i];
  }
  dm_stamp(agent, frame + taken, size - taken, 0);
  agent->hooks->send(agent->context, child, frame + taken, size - taken, false);
  return true;
}

/* The gateway has heard numbers that this node has yet to use, so its flash was erased. */
static void renumber(dm_agent *agent, uint32_t spent_boot) {
  uint32_t boot = agent->stored.boot;
  agent->stored.boot = spent_boot + 1;
  if (spent_boot == UINT32_MAX || !dm_save(agent)) {
    agent->stored.boot = boot;
    return;
  }
  agent->number = agent->floor = 0;
  /* The gateway has refused the readings in the log. It will now find them missing, from 0. */
  agent->readings = agent->log == NULL ? 0 : agent->log->count;
  agent->missing_units = 0;
  agent->greeted = false;
  dm_tell(agent, DM_FIELD_REPORT);
}

static uint32_t units(size_t size) {
  return (UINT32_C(1) << (size + DM_UNIT_BYTES - 1) / DM_UNIT_BYTES) - 1;
}

/* Whether this part completes a command. */
static bool assemble(dm_agent *agent, dm_reader *in) {
  uint16_t digest = dm_get_u16(in);
  uint32_t total = dm_get_number(in);
  size_t first_unit = dm_get_u8(in);
  size_t size = dm_left(in);
  size_t end = first_unit * DM_UNIT_BYTES + size;
  if (size == 0 || total > DM_SETTINGS_BYTES || end > total || in->failed ||
      (end < total && end % DM_UNIT_BYTES != 0)) {
    return false;
  }
  dm_document *command = &agent->command;
  agent->commanded = false;
  if (agent->missing_units == 0 || digest != agent->command_digest || total != command->size) {
    agent->command_digest = digest;
    agent->missing_units = (uint16_t)units(total);
    command->size = (uint8_t)total;
  }
  memcpy(command->bytes + end - size, in->next, size);
  agent->missing_units &= (uint16_t) ~(units(size) << first_unit);
  return agent->missing_units == 0 && dm_digest(command->bytes, total) == digest;
}

static void obey(dm_agent *agent, dm_reader *in, uint32_t transit_ms) {
  uint8_t type;
  dm_reader value;
  while (dm_get_field(in, &type, &value)) {
    if (type == DM_FIELD_COMMAND && assemble(agent, &value)) {
      agent->commanded = true;
      agent->transit_ms = transit_ms;
    } else if (type == DM_FIELD_ASK) {
      agent->due |= (uint16_t)(dm_get_number(&value) & ASKABLE);
    } else if (type == DM_FIELD_KEEP) {
      dm_keep(agent, dm_get_u16(&value));
    } else if (type == DM_FIELD_RESEND && agent->log != NULL) {
      agent->log->calls->note_resend(agent, &value);
    } else if (type == DM_FIELD_HEARD && dm_get_number(&value) >= agent->number) {
      renumber(agent, agent->stored.boot);
    }
  }
}

static bool open_message(dm_agent *agent, uint8_t *frame, size_t size) {
  uint8_t tag[DM_TAG_BYTES];
  size_t end = size - DM_LINK_TAG_BYTES - DM_TAG_BYTES;
  dm_seal(agent, frame, end, tag);
  dm_reader in;
  dm_read_from(&in, frame + DM_HEADER_BYTES, end - DM_HEADER_BYTES);
  uint32_t boot = dm_get_number(&in);
  uint32_t number = dm_get_number(&in);
  if (!same_tag(tag, frame + end, DM_TAG_BYTES) || in.failed) {
    return false;
  }
  if (boot > agent->stored.boot) {
    renumber(agent, boot);
    return true;
  }
  if (boot == agent->stored.boot && number > agent->floor) {
    agent->floor = number;
    agent->floor_told = false;
    obey(agent, &in, dm_transit_ms(frame));
    return true;
  }
  /* A replay, or a gateway that has lost count. Only the first is worth a frame of its own. */
  if (boot < agent->stored.boot || number < agent->floor) {
    agent->floor_doubted = true;
    if (!agent->floor_told) {
      agent->floor_told = true;
      dm_tell(agent, DM_FIELD_FLOOR);
    }
  }
  return false;
}

bool dm_receive(dm_agent *agent, const dm_address *from, const uint8_t *frame, size_t size) {
  if (size < DM_HEADER_BYTES + DM_TAG_BYTES + DM_LINK_TAG_BYTES || size > DM_FRAME_BYTES ||
      frame[0] != DM_DISPATCH) {
    return false;
  }
  uint8_t copy[DM_FRAME_BYTES];
  agent->hooks->mac(agent->context, DM_KEY_LINK, frame, size - DM_LINK_TAG_BYTES, copy);
  if (!same_tag(copy, frame + size - DM_LINK_TAG_BYTES, DM_LINK_TAG_BYTES)) {
    return false;
  }
  memcpy(copy, frame, size);
  if (!(frame[1] & DM_DOWN)) {
    return forward_up(agent, from, copy, size);
  }
  return (frame[1] & DM_HOPS) ? forward_down(agent, copy, size) : open_message(agent, copy, size);
}
