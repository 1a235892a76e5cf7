/* Lays the fields that are due into as few frames as it can. */
#include "internal.h"

#define MESSAGE_END (DM_FRAME_BYTES - DM_TAG_BYTES - DM_LINK_TAG_BYTES)
#define PART_OVERHEAD_BYTES 7u

typedef struct {
  dm_writer out;
  uint16_t empty_size;
  uint8_t frame[DM_FRAME_BYTES];
} packer;

static void open_frame(packer *p, const dm_agent *agent) {
  static const uint8_t header[DM_HEADER_BYTES] = {DM_DISPATCH};
  dm_write_into(&p->out, p->frame, MESSAGE_END);
  dm_put_bytes(&p->out, header, sizeof header);
  dm_put_address(&p->out, &agent->profile->address);
  dm_put_address(&p->out, &agent->parent);
  dm_put_number(&p->out, agent->stored.boot);
  dm_put_number(&p->out, agent->number);
  p->empty_size = p->out.size;
}

static void close_frame(packer *p, dm_agent *agent) {
  if (p->out.size > p->empty_size) {
    dm_seal(agent, p->frame, p->out.size, p->frame + p->out.size);
    dm_send_up(agent, p->frame, p->out.size + DM_TAG_BYTES + DM_LINK_TAG_BYTES);
    agent->number++;
    open_frame(p, agent);
  }
}

/* What an empty frame has for fields, even if the frame number grows by a byte. */
static size_t room(const packer *p) {
  return MESSAGE_END - 1u - p->empty_size;
}

static void begin_field(packer *p, dm_agent *agent, uint32_t field, size_t size) {
  if (p->out.size + size + (size < DM_LENGTH_FOLLOWS ? 1 : 2) > MESSAGE_END) {
    close_frame(p, agent);
  }
  dm_put_field_head(&p->out, field, size);
}

static size_t size_of(dm_news *news, uint32_t field) {
  dm_writer out;
  dm_write_into(&out, NULL, 0);
  dm_put_value(news, field, &out);
  news->digest = out.digest;
  return out.size;
}

/* A document is cut only if no frame could hold it, since each part is one more to lose. */
static void add(packer *p, dm_news *news, uint32_t field) {
  size_t total = size_of(news, field);
  if (field < DM_FIELD_CAPABILITIES || field > DM_FIELD_SURROUNDINGS) {
    begin_field(p, news->agent, field, total);
    dm_put_value(news, field, &p->out);
    return;
  }
  size_t step = room(p) - PART_OVERHEAD_BYTES;
  step -= total > step ? step % DM_UNIT_BYTES : 0;
  for (size_t from = 0; from < total; from += step) {
    size_t size = total - from < step ? total - from : step;
    begin_field(p, news->agent, field, size + (total > 0x7F ? 5 : 4));
    dm_put_u16(&p->out, news->digest);
    dm_put_number(&p->out, (uint32_t)total);
    dm_put_u8(&p->out, (uint32_t)(from / DM_UNIT_BYTES));
    dm_writer part;
    dm_write_into(&part, p->frame + p->out.size, from + size);
    part.skip = (uint16_t)from;
    dm_put_value(news, field, &part);
    p->out.size = (uint16_t)(p->out.size + size);
  }
}

/* The fields that are due, with those that they bring along. */
static uint32_t take_due(dm_news *news) {
  dm_agent *agent = news->agent;
  if (agent->due & (DM_BIT(DM_FIELD_REPORT) | DM_BIT(DM_FIELD_SURROUNDINGS))) {
    dm_note_surroundings(news);
  }
  uint32_t fields = agent->due;
  /* Without a reading beside it, only this shows the gateway that the last one was lost. */
  if ((fields & DM_BIT(DM_FIELD_REPORT)) && news->reading == NULL && agent->log != NULL) {
    fields |= DM_BIT(DM_FIELD_LOG);
  }
  if (agent->floor_doubted) {
    fields |= DM_BIT(DM_FIELD_FLOOR);
  }
  if (!agent->greeted) {
    fields |= DM_BIT(DM_FIELD_CAPABILITIES) | DM_BIT(DM_FIELD_SETTINGS);
  }
  if ((fields & DM_BIT(DM_FIELD_SETTINGS)) && agent->tries_left > 0) {
    fields |= DM_BIT(DM_FIELD_PROBATION);
  }
  agent->due = 0;
  agent->floor_doubted = false;
  agent->greeted = true;
  return fields;
}

bool dm_send(dm_agent *agent, const dm_numbered_reading *reading) {
  static const uint8_t order[] = {DM_FIELD_FLOOR,     DM_FIELD_CAPABILITIES, DM_FIELD_SETTINGS,
                                  DM_FIELD_PROBATION, DM_FIELD_SURROUNDINGS, DM_FIELD_REPORT,
                                  DM_FIELD_LOG,       DM_FIELD_READING};
  packer p;
  dm_news news = {.agent = agent, .reading = reading};
  open_frame(&p, agent);
  size_t reading_size = reading == NULL ? 0 : size_of(&news, DM_FIELD_READING) + 2;
  if (agent->hops == 0 || reading_size > room(&p)) {
    return false;
  }
  uint32_t fields = reading == NULL ? 0 : DM_BIT(DM_FIELD_READING);
  if (reading == NULL || !(reading->taken->critical || reading->resent)) {
    dm_gather(&news);
    size_t report_size = size_of(&news, DM_FIELD_REPORT) + 2;
    news.with_activity = report_size <= room(&p);
    if (reading != NULL && reading_size + report_size <= room(&p) &&
        news.interval_ms >= dm_quiet_ms(agent, agent->periods) / 2) {
      dm_tell(agent, DM_FIELD_REPORT);
    }
    fields |= take_due(&news);
  }
  for (size_t i = 0; i < sizeof order; i++) {
    if (fields & DM_BIT(order[i])) {
      add(&p, &news, order[i]);
    }
  }
  if (reading != NULL) {
    p.frame[1] = reading->taken->critical ? DM_CARRIES_READING | DM_CRITICAL : DM_CARRIES_READING;
  }
  close_frame(&p, agent);
  if (fields & DM_BIT(DM_FIELD_REPORT)) {
    dm_reported(&news);
  }
  return true;
}

bool dm_read(dm_agent *agent, const dm_reading *reading) {
  bool sent = agent->log == NULL && dm_well_named(reading) &&
              dm_send(agent, &(dm_numbered_reading){reading, agent->readings, false});
  agent->readings += sent;
  return sent;
}
