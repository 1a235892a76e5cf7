/* Who a node is and where it belongs, and the line of text that tells it. */
#ifndef DORMOUSE_IDENTITY_H
#define DORMOUSE_IDENTITY_H

#include <stdint.h>

#define IDENTITY_KEY_BYTES 16

typedef struct {
  uint16_t address, pan_id;
  uint8_t channel;
  uint8_t keys[2][IDENTITY_KEY_BYTES]; /* by dm_key */
} identity;

/* Reads "ID KEY PAN CHANNEL". Returns NULL, or else says what is wrong without quoting the line,
 * and leaves the identity as it was. */
const char *identity_parse(const char *line, identity *into);

#endif
