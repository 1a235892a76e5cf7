/* The parts of the Contiki-NG port that need no Contiki-NG. */
#include "chips/ticks.h"
#include "identity.h"
#include "store.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) check((condition), #condition, __LINE__)

#define OWN_KEY "9021574a5107c0ceda7694ab843bfdca"
#define KEY OWN_KEY "7021253c47811dafd967d2ef4a56a967"

#define PAGE_BYTES 512u
#define SLOTS_PER_PAGE 3
#define PLENTY 1000000

static void check(bool holds, const char *condition, int line) {
  if (!holds) {
    fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, line, condition);
    exit(1);
  }
}

static void reads_what_the_gateway_prints_with_a_pan_and_a_channel(void) {
  identity node;
  CHECK(identity_parse("002a " KEY " 0x3332 12", &node) == NULL);
  CHECK(node.address == 0x002a && node.pan_id == 0x3332 && node.channel == 12);
  CHECK(node.keys[DM_KEY_OWN][0] == 0x90 && node.keys[DM_KEY_OWN][15] == 0xca);
  CHECK(node.keys[DM_KEY_LINK][0] == 0x70 && node.keys[DM_KEY_LINK][15] == 0x67);

  CHECK(identity_parse("  FFFD\t" KEY "   0xA 26 ", &node) == NULL);
  CHECK(node.address == 0xfffd && node.pan_id == 0x000a && node.channel == 26);
}

static void names_what_is_wrong_with_a_line_and_changes_nothing(void) {
  static const char *const cases[][2] = {
      {"", "four words"},
      {"002a " KEY " 0x3332", "four words"},
      {"002a " KEY " 0x3332 12 12", "four words"},
      {"0000 " KEY " 0x3332 12", "the id"},
      {"fffe " KEY " 0x3332 12", "the id"},
      {"42 " KEY " 0x3332 12", "the id"},
      {"00g1 " KEY " 0x3332 12", "the id"},
      {"0013a20040a1b2c3 " KEY " 0x3332 12", "the id"},
      {"002a " OWN_KEY " 0x3332 12", "the key"},
      {"002a " KEY "00 0x3332 12", "the key"},
      {"002a " OWN_KEY "7021253c47811dafd967d2ef4a56a96\xff 0x3332 12", "the key"},
      {"002a " KEY " 3332 12", "the PAN"},
      {"002a " KEY " 0 12", "the PAN"},
      {"002a " KEY " 0x 12", "the PAN"},
      {"002a " KEY " 0xffff 12", "the PAN"},
      {"002a " KEY " 0x13332 12", "the PAN"},
      {"002a " KEY " 0x3332 10", "the channel"},
      {"002a " KEY " 0x3332 27", "the channel"},
      {"002a " KEY " 0x3332 c", "the channel"},
      {"002a " KEY " 0x3332 4294967308", "the channel"},
  };
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    identity node = {.address = 7};
    const char *fault = identity_parse(cases[i][0], &node);
    CHECK(fault != NULL && strstr(fault, cases[i][1]) != NULL);
    CHECK(node.address == 7 && node.keys[DM_KEY_OWN][0] == 0);
  }
}

/* Writing only clears bits. The power fails after so many bytes have been changed. */
static struct {
  uint8_t bytes[2 * PAGE_BYTES];
  size_t worn_from, worn_until;
  int bytes_until_cut, erasures;
} cells;

static void change(size_t offset, uint8_t value) {
  if (cells.bytes_until_cut > 0) {
    cells.bytes_until_cut--;
    cells.bytes[offset] = value;
  }
}

static void read_cells(size_t offset, void *into, size_t size) {
  memcpy(into, cells.bytes + offset, size);
}

static void write_cells(size_t offset, const uint32_t *words, size_t count) {
  const uint8_t *bytes = (const uint8_t *)words;
  for (size_t at = offset; at < offset + count * sizeof *words; at++) {
    CHECK(cells.bytes[at] == 0xFF || cells.bytes_until_cut == 0);
    change(at, at >= cells.worn_from && at < cells.worn_until ? 0xFF : bytes[at - offset]);
  }
}

static void erase_cells(size_t offset) {
  cells.erasures++;
  for (size_t at = offset; at < offset + PAGE_BYTES; at++) {
    change(at, 0xFF);
  }
}

static const store_flash flash = {PAGE_BYTES, read_cells, write_cells, erase_cells};

static void fit_flash(uint8_t filled_with) {
  memset(&cells, 0, sizeof cells);
  memset(cells.bytes, filled_with, sizeof cells.bytes);
  cells.bytes_until_cut = PLENTY;
}

static bool save(int value) {
  uint8_t record[STORE_RECORD_BYTES];
  memset(record, value, sizeof record);
  return store_save(&flash, record, sizeof record);
}

/* 0 for no record. */
static int load(void) {
  uint8_t record[STORE_RECORD_BYTES] = {0};
  bool found = store_load(&flash, record, sizeof record);
  CHECK(found == (record[0] != 0) && memcmp(record, record + 1, sizeof record - 1) == 0);
  return record[0];
}

static void begins_empty_whatever_the_flash_held(void) {
  static const uint8_t fillings[] = {0xFF, 0x00, 0x5A};
  for (size_t i = 0; i < sizeof fillings; i++) {
    fit_flash(fillings[i]);
    CHECK(load() == 0);
    CHECK(save(1) && load() == 1);
  }
}

static void erases_a_page_only_when_the_other_is_full(void) {
  fit_flash(0xFF);
  for (int value = 1; value <= 10 * SLOTS_PER_PAGE; value++) {
    CHECK(save(value) && load() == value);
  }
  CHECK(cells.erasures == 9);
}

static void keeps_the_old_record_or_the_new_wherever_the_power_fails(void) {
  for (int old = 0; old <= 2 * SLOTS_PER_PAGE; old++) {
    bool saved = false;
    for (int cut = 0; !saved; cut++) {
      fit_flash(0xFF);
      for (int value = 1; value <= old; value++) {
        CHECK(save(value));
      }
      cells.bytes_until_cut = cut;
      saved = save(100);
      CHECK(load() == (saved ? 100 : old));
      cells.bytes_until_cut = PLENTY;
      CHECK(save(101) && load() == 101);
    }
  }
}

static void passes_over_worn_cells_and_says_when_none_is_left(void) {
  fit_flash(0xFF);
  cells.worn_from = 10;
  cells.worn_until = 11;
  CHECK(save(1) && load() == 1);
  cells.worn_until = sizeof cells.bytes;
  CHECK(!save(2) && load() == 1);
}

static void counts_time_through_the_wraps_of_a_short_counter(void) {
  const uint64_t ten_years_s = UINT64_C(315360000);
  CHECK(ticks_extend(0x2FFFFF0, 0x000005, 0xFFFFFF) == 0x3000005);
  CHECK(ticks_extend(UINT64_C(0x1FFFFFFFF), 2, UINT32_MAX) == UINT64_C(0x200000002));
  CHECK(ticks_to_us(ten_years_s * 32768) == (dn_us)ten_years_s * 1000000);
  for (dn_us time = 1; time < 20000; time++) {
    CHECK(ticks_to_us(ticks_from_us(time)) >= time && ticks_to_us(ticks_from_us(time) - 1) < time);
  }
}

int main(void) {
  static void (*const tests[])(void) = {
      reads_what_the_gateway_prints_with_a_pan_and_a_channel,
      names_what_is_wrong_with_a_line_and_changes_nothing,
      begins_empty_whatever_the_flash_held,
      erases_a_page_only_when_the_other_is_full,
      keeps_the_old_record_or_the_new_wherever_the_power_fails,
      passes_over_worn_cells_and_says_when_none_is_left,
      counts_time_through_the_wraps_of_a_short_counter,
  };
  const size_t count = sizeof tests / sizeof *tests;
  for (size_t i = 0; i < count; i++) {
    tests[i]();
  }
  printf("contiki: %zu passed, 0 failed\n", count);
  return 0;
}
