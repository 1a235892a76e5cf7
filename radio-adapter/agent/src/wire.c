#include "wire.h"

#include <string.h>

void dm_write_into(dm_writer *out, uint8_t *bytes, size_t limit) {
  out->bytes = bytes;
  out->skip = 0;
  out->limit = (uint16_t)limit;
  out->size = 0;
  out->digest = 0xFFFF;
}

void dm_put_u8(dm_writer *out, uint32_t value) {
  uint32_t crc = out->digest ^ (value & 0xFFu) << 8;
  for (int bit = 0; bit < 8; bit++) {
    crc = crc << 1 ^ ((crc & 0x8000u) ? 0x1021u : 0u);
  }
  out->digest = (uint16_t)crc;
  if (out->size >= out->skip && out->size < out->limit) {
    out->bytes[out->size - out->skip] = (uint8_t)value;
  }
  out->size++;
}

void dm_put_u16(dm_writer *out, uint32_t value) {
  dm_put_u8(out, value >> 8);
  dm_put_u8(out, value);
}

void dm_put_number(dm_writer *out, uint32_t value) {
  for (; value > 0x7Fu; value >>= 7) {
    dm_put_u8(out, value | 0x80u);
  }
  dm_put_u8(out, value);
}

void dm_put_signed(dm_writer *out, int32_t value) {
  dm_put_number(out, value < 0 ? ~((uint32_t)value << 1) : (uint32_t)value << 1);
}

void dm_put_decimal(dm_writer *out, const dm_decimal *value) {
  dm_put_signed(out, value->mantissa);
  dm_put_u8(out, (uint8_t)value->exponent);
}

void dm_put_bytes(dm_writer *out, const uint8_t *bytes, size_t size) {
  for (size_t i = 0; i < size; i++) {
    dm_put_u8(out, bytes[i]);
  }
}

void dm_put_address(dm_writer *out, const dm_address *address) {
  if (address->size == 8) {
    dm_put_u8(out, DM_EXTENDED_ADDRESS);
    dm_put_bytes(out, address->bytes, 8);
  } else {
    dm_put_number(out, (uint32_t)address->bytes[0] << 9 | (uint32_t)address->bytes[1] << 1);
  }
}

void dm_put_field_head(dm_writer *out, uint32_t type, size_t size) {
  if (size >= DM_LENGTH_FOLLOWS) {
    dm_put_u8(out, type << 3 | DM_LENGTH_FOLLOWS);
    dm_put_u8(out, (uint32_t)size);
  } else {
    dm_put_u8(out, type << 3 | (uint32_t)size);
  }
}

uint16_t dm_digest(const uint8_t *bytes, size_t size) {
  dm_writer out;
  dm_write_into(&out, NULL, 0);
  dm_put_bytes(&out, bytes, size);
  return out.digest;
}

void dm_read_from(dm_reader *in, const uint8_t *bytes, size_t size) {
  in->next = bytes;
  in->end = bytes + size;
  in->failed = false;
}

size_t dm_left(const dm_reader *in) {
  return (size_t)(in->end - in->next);
}

uint8_t dm_get_u8(dm_reader *in) {
  if (in->next == in->end) {
    in->failed = true;
    return 0;
  }
  return *in->next++;
}

uint16_t dm_get_u16(dm_reader *in) {
  uint32_t high = dm_get_u8(in);
  return (uint16_t)(high << 8 | dm_get_u8(in));
}

uint32_t dm_get_number(dm_reader *in) {
  uint32_t value = 0;
  for (int shift = 0;; shift += 7) {
    uint32_t next = dm_get_u8(in);
    if ((shift == 28 && next > 0x0Fu) || (shift > 0 && next == 0)) {
      in->failed = true;
      return 0;
    }
    value |= (next & 0x7Fu) << shift;
    if (next <= 0x7Fu) {
      return value;
    }
  }
}

int32_t dm_get_signed(dm_reader *in) {
  uint32_t folded = dm_get_number(in);
  int32_t half = (int32_t)(folded >> 1);
  return (folded & 1u) ? -half - 1 : half;
}

void dm_get_address(dm_reader *in, uint32_t lead, dm_address *address) {
  address->size = 0;
  if (lead == DM_EXTENDED_ADDRESS) {
    for (; address->size < 8; address->size++) {
      address->bytes[address->size] = dm_get_u8(in);
    }
  } else if ((lead & 1u) || lead >> 17) {
    in->failed = true;
  } else {
    address->size = 2;
    address->bytes[0] = (uint8_t)(lead >> 9);
    address->bytes[1] = (uint8_t)(lead >> 1);
  }
}

bool dm_get_field(dm_reader *in, uint8_t *type, dm_reader *value) {
  if (in->next == in->end) {
    return false;
  }
  uint8_t head = dm_get_u8(in);
  size_t size = head & DM_LENGTH_FOLLOWS;
  if (size == DM_LENGTH_FOLLOWS) {
    size = dm_get_u8(in);
  }
  if (in->failed || size > dm_left(in)) {
    in->failed = true;
    return false;
  }
  *type = head >> 3;
  dm_read_from(value, in->next, size);
  in->next += size;
  return true;
}

int dm_compare(const dm_address *a, const dm_address *b) {
  return a->size != b->size ? a->size - b->size : memcmp(a->bytes, b->bytes, a->size);
}
