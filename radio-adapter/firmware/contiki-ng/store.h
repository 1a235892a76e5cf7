/* One record in two pages of flash. A power cut at any moment leaves the old record or the new. */
#ifndef DORMOUSE_STORE_H
#define DORMOUSE_STORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define STORE_RECORD_BYTES 136

/* Offsets count from the start of the first page. The store reads back what it writes, so these
 * report no errors. */
typedef struct {
  size_t page_bytes;
  void (*read)(size_t offset, void *into, size_t size);
  void (*write)(size_t offset, const uint32_t *words, size_t count);
  /* Sets every bit of the page that begins there. */
  void (*erase)(size_t offset);
} store_flash;

/* False if nothing was ever saved. The size is at most STORE_RECORD_BYTES. */
bool store_load(const store_flash *flash, void *record, size_t size);

/* False if the flash is worn out. The old record then stays. */
bool store_save(const store_flash *flash, const void *record, size_t size);

#endif
