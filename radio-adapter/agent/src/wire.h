/* The protocol's primitive types. */
#ifndef DORMOUSE_WIRE_H
#define DORMOUSE_WIRE_H

#include "dormouse.h"

#define DM_EXTENDED_ADDRESS 1u
#define DM_LENGTH_FOLLOWS 7u

/* Counts and digests all that it is given, but stores only the bytes from skip to limit. So one
 * encoder serves to measure a document and to cut any part from it, without a buffer. */
typedef struct {
  uint8_t *bytes;
  uint16_t skip, limit, size, digest;
} dm_writer;

/* Reading past the end gives zeros and sets failed. */
typedef struct {
  const uint8_t *next, *end;
  bool failed;
} dm_reader;

void dm_write_into(dm_writer *out, uint8_t *bytes, size_t limit);
void dm_put_u8(dm_writer *out, uint32_t value);
void dm_put_u16(dm_writer *out, uint32_t value);
void dm_put_number(dm_writer *out, uint32_t value);
void dm_put_signed(dm_writer *out, int32_t value);
void dm_put_decimal(dm_writer *out, const dm_decimal *value);
void dm_put_bytes(dm_writer *out, const uint8_t *bytes, size_t size);
void dm_put_address(dm_writer *out, const dm_address *address);
void dm_put_field_head(dm_writer *out, uint32_t type, size_t size);
uint16_t dm_digest(const uint8_t *bytes, size_t size);

void dm_read_from(dm_reader *in, const uint8_t *bytes, size_t size);
size_t dm_left(const dm_reader *in);
uint8_t dm_get_u8(dm_reader *in);
uint16_t dm_get_u16(dm_reader *in);
uint32_t dm_get_number(dm_reader *in);
int32_t dm_get_signed(dm_reader *in);
/* The rest of an address whose leading number has been read. */
void dm_get_address(dm_reader *in, uint32_t lead, dm_address *address);
/* False at the end, and for a field that is cut short. */
bool dm_get_field(dm_reader *in, uint8_t *type, dm_reader *value);

/* Orders addresses; none comes first. */
int dm_compare(const dm_address *a, const dm_address *b);

#endif
