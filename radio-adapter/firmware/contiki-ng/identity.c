#include "identity.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

#define BLANKS " \t"
#define LAST_ADDRESS 0xFFFDu
#define BROADCAST_PAN 0xFFFFu
#define FIRST_CHANNEL 11u
#define LAST_CHANNEL 26u

typedef struct {
  const char *text;
  size_t size;
} word;

static word next_word(const char **rest) {
  const char *text = *rest + strspn(*rest, BLANKS);
  word found = {text, strcspn(text, BLANKS)};
  *rest = text + found.size;
  return found;
}

/* Takes one to four digits. */
static bool read_number(word digits, unsigned base, unsigned *number) {
  static const char all_digits[] = "0123456789abcdef";
  *number = 0;
  for (size_t i = 0; i < digits.size; i++) {
    const char *digit = memchr(all_digits, tolower((unsigned char)digits.text[i]), base);
    if (digit == NULL) {
      return false;
    }
    *number = *number * base + (unsigned)(digit - all_digits);
  }
  return digits.size >= 1 && digits.size <= 4;
}

static bool read_keys(word digits, identity *into) {
  if (digits.size != 2 * sizeof into->keys) {
    return false;
  }
  for (size_t i = 0; i < sizeof into->keys; i++) {
    unsigned byte;
    if (!read_number((word){digits.text + 2 * i, 2}, 16, &byte)) {
      return false;
    }
    into->keys[i / IDENTITY_KEY_BYTES][i % IDENTITY_KEY_BYTES] = (uint8_t)byte;
  }
  return true;
}

/* The gateway's settings take a bare number as decimal and an XBee takes it as hex, so the prefix
 * is required. */
static bool read_pan_id(word pan, unsigned *number) {
  return strncmp(pan.text, "0x", 2) == 0 &&
         read_number((word){pan.text + 2, pan.size - 2}, 16, number);
}

const char *identity_parse(const char *line, identity *into) {
  word id = next_word(&line);
  word key = next_word(&line);
  word pan = next_word(&line);
  word last = next_word(&line);
  identity parsed = {0};
  unsigned address, pan_id, channel;
  if (last.size == 0 || next_word(&line).size != 0) {
    return "expected four words: ID KEY PAN CHANNEL";
  }
  if (id.size != 4 || !read_number(id, 16, &address) || address == 0 || address > LAST_ADDRESS) {
    return "the id must be four hex digits, from 0001 to fffd";
  }
  if (!read_keys(key, &parsed)) {
    return "the key must be the 64 hex digits that `dormouse keys node` prints";
  }
  if (!read_pan_id(pan, &pan_id) || pan_id == BROADCAST_PAN) {
    return "the PAN must be from 0x0000 to 0xfffe, with its 0x";
  }
  if (!read_number(last, 10, &channel) || channel < FIRST_CHANNEL || channel > LAST_CHANNEL) {
    return "the channel must be a decimal number from 11 to 26";
  }
  parsed.address = (uint16_t)address;
  parsed.pan_id = (uint16_t)pan_id;
  parsed.channel = (uint8_t)channel;
  *into = parsed;
  return NULL;
}
