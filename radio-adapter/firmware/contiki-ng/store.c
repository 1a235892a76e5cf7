/* Each save takes the next blank slot, so that a page is seldom erased: that wears it, and stops
 * the processor for many milliseconds. The page with the newest record is never the one erased. */
#include "store.h"

#include <string.h>

#define CRC_32_POLYNOMIAL 0xEDB88320u

typedef struct {
  uint32_t generation; /* from 1 */
  uint8_t record[STORE_RECORD_BYTES];
  uint32_t checksum;
} slot_fields;

typedef union {
  slot_fields as;
  uint32_t words[sizeof(slot_fields) / sizeof(uint32_t)];
} slot;

#define SLOT_WORDS (sizeof(slot) / sizeof(uint32_t))

typedef struct {
  size_t page, offset;
  uint32_t generation; /* 0 for no record */
} place;

static uint32_t checksum(const slot *of) {
  uint32_t crc = UINT32_MAX;
  for (size_t i = 0; i < SLOT_WORDS - 1; i++) {
    crc ^= of->words[i];
    for (int bit = 0; bit < 32; bit++) {
      crc = crc >> 1 ^ (crc & 1u ? CRC_32_POLYNOMIAL : 0u);
    }
  }
  return ~crc;
}

static bool is_blank(const slot *found) {
  uint32_t set_in_all = UINT32_MAX;
  for (size_t i = 0; i < SLOT_WORDS; i++) {
    set_in_all &= found->words[i];
  }
  return set_in_all == UINT32_MAX;
}

static bool fits(const store_flash *flash, size_t page, size_t offset) {
  return offset + sizeof(slot) <= page + flash->page_bytes;
}

static place find_newest(const store_flash *flash) {
  place newest = {0, 0, 0};
  for (size_t page = 0; page <= flash->page_bytes; page += flash->page_bytes) {
    for (size_t offset = page; fits(flash, page, offset); offset += sizeof(slot)) {
      slot found;
      flash->read(offset, &found, sizeof found);
      if (found.as.generation > newest.generation && !is_blank(&found) &&
          found.as.checksum == checksum(&found)) {
        newest = (place){page, offset, found.as.generation};
      }
    }
  }
  return newest;
}

/* Passes over slots that a power cut has spoilt, or that no longer hold what is written. */
static bool append(const store_flash *flash, size_t page, size_t offset, const slot *fresh) {
  for (; fits(flash, page, offset); offset += sizeof(slot)) {
    slot found;
    flash->read(offset, &found, sizeof found);
    if (is_blank(&found)) {
      flash->write(offset, fresh->words, SLOT_WORDS);
      flash->read(offset, &found, sizeof found);
      if (memcmp(found.words, fresh->words, sizeof found.words) == 0) {
        return true;
      }
    }
  }
  return false;
}

bool store_load(const store_flash *flash, void *record, size_t size) {
  place newest = find_newest(flash);
  if (newest.generation != 0) {
    flash->read(newest.offset + offsetof(slot_fields, record), record, size);
  }
  return newest.generation != 0;
}

bool store_save(const store_flash *flash, const void *record, size_t size) {
  place newest = find_newest(flash);
  slot fresh = {.as.generation = newest.generation + 1};
  memcpy(fresh.as.record, record, size);
  fresh.as.checksum = checksum(&fresh);
  if (append(flash, newest.page, newest.offset, &fresh)) {
    return true;
  }
  size_t other_page = flash->page_bytes - newest.page;
  flash->erase(other_page);
  return append(flash, other_page, other_page, &fresh);
}
