#include "cli/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The length of the well-formed multibyte character at text, or 0. */
static size_t character_length(const unsigned char *text, size_t available) {
  static const unsigned least[] = {0, 0, 0x80, 0x800, 0x10000};
  const size_t length = text[0] >= 0xf0 ? 4 : text[0] >= 0xe0 ? 3 : 2;
  if (text[0] < 0xc0 || text[0] >= 0xf8 || length > available) {
    return 0;
  }
  unsigned code = text[0] & (0x7fU >> length);
  for (size_t k = 1; k < length; k++) {
    if ((text[k] & 0xc0) != 0x80) {
      return 0;
    }
    code = code << 6 | (text[k] & 0x3fU);
  }
  return code < least[length] || code > 0x10ffff || (code >= 0xd800 && code < 0xe000) ? 0 : length;
}

void rbamg_json_substring(FILE *stream, const char *text, size_t length) {
  const unsigned char *bytes = (const unsigned char *)text;
  fputc('"', stream);
  for (size_t at = 0; at < length; at++) {
    const size_t character = character_length(bytes + at, length - at);
    if (character) {
      fwrite(bytes + at, 1, character, stream);
      at += character - 1;
    } else if (bytes[at] < 0x20 || bytes[at] >= 0x80) {
      fprintf(stream, "\\u%04x", bytes[at] < 0x20 ? bytes[at] : 0xfffdU);
    } else {
      fprintf(stream, "%s%c", bytes[at] == '"' || bytes[at] == '\\' ? "\\" : "", bytes[at]);
    }
  }
  fputc('"', stream);
}

void rbamg_json_string(FILE *stream, const char *text) {
  rbamg_json_substring(stream, text, strlen(text));
}

void rbamg_json_number(FILE *stream, double value) {
  char text[32] = "null";
  for (int digits = 15;
       digits <= 17 && isfinite(value) && (digits == 15 || strtod(text, NULL) != value); digits++) {
    snprintf(text, sizeof text, "%.*g", digits, value);
  }
  fputs(text, stream);
}
