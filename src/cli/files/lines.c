#include "cli/files/lines.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum {
  CHUNK = 1 << 16, /* a multiple of every code unit's size */
  MAX_DEFLATE_RATIO = 1032
};

struct rbamg_lines {
  const char *path;
  rbamg_message *error;
  gzFile file;
  int64_t number, size_bound;
  int unit_bytes; /* 0 until the first chunk is read */
  bool big_endian, after_return, exhausted;
  size_t begin, end; /* the text not yet returned */
  char text[RBAMG_MAX_LINE_BYTES + CHUNK + 1];
};

rbamg_lines *rbamg_lines_open(const char *path, rbamg_message *error) {
  struct stat status;
  const int descriptor = open(path, O_RDONLY);
  if (descriptor < 0) {
    RBAMG_FAIL(error, "%s: cannot open: %s", path, strerror(errno));
    return NULL;
  }
  rbamg_lines *lines = calloc(1, sizeof *lines);
  gzFile file = lines ? gzdopen(descriptor, "rb") : NULL;
  if (!file) {
    RBAMG_FAIL(error, "%s: out of memory", path);
    free(lines);
    close(descriptor);
    return NULL;
  }
  lines->path = path;
  lines->error = error;
  lines->file = file;
  lines->size_bound = INT64_MAX;
  gzbuffer(file, CHUNK / 2);
  if (fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) &&
      status.st_size < INT64_MAX / MAX_DEFLATE_RATIO) {
    lines->size_bound = status.st_size * (gzdirect(file) ? 1 : MAX_DEFLATE_RATIO);
  }
  return lines;
}

void rbamg_lines_close(rbamg_lines *lines) {
  gzclose(lines->file);
  free(lines);
}

int64_t rbamg_lines_number(const rbamg_lines *lines) {
  return lines->number;
}

int64_t rbamg_lines_size_bound(const rbamg_lines *lines) {
  return lines->size_bound;
}

static const char *archive_kind(const char *bytes, size_t count) {
  static const struct {
    const char *kind, *magic;
    size_t offset;
  } archives[] = {{"bzip2", "BZh", 0},
                  {"xz", "\3757zXZ", 0},
                  {"zstd", "\x28\xb5\x2f\xfd", 0},
                  {"zip", "PK\3\4", 0},
                  {"tar", "ustar", 257}};
  for (size_t k = 0; k < sizeof archives / sizeof archives[0]; k++) {
    const size_t length = strlen(archives[k].magic), offset = archives[k].offset;
    /* The word in a comment of a text file does not count. */
    if (count >= offset + length && memcmp(bytes + offset, archives[k].magic, length) == 0 &&
        (offset == 0 || bytes[offset - 1] == '\0')) {
      return archives[k].kind;
    }
  }
  return NULL;
}

/* The first character is ASCII or a byte-order mark, so its zero bytes tell the encoding. */
static void detect_encoding(rbamg_lines *lines, const char *bytes, size_t count) {
  lines->unit_bytes = 1;
  if (count < 4) {
    return;
  }
  if ((!bytes[0] && !bytes[1]) || (!bytes[2] && !bytes[3])) {
    lines->unit_bytes = 4;
  } else if (!bytes[0] || !bytes[1] || !bytes[2] || !bytes[3]) {
    lines->unit_bytes = 2;
  }
  lines->big_endian = !bytes[0] || (unsigned char)bytes[0] == 0xfe;
}

/* Narrows wide code units in place. Only comments may hold more than ASCII. */
static size_t narrow(const rbamg_lines *lines, char *bytes, size_t count) {
  const size_t width = (size_t)lines->unit_bytes;
  size_t length = 0;
  for (size_t at = 0; at + width <= count; at += width) {
    uint32_t unit = 0;
    for (size_t k = 0; k < width; k++) {
      unit = unit << 8 | (unsigned char)bytes[at + (lines->big_endian ? k : width - 1 - k)];
    }
    if (unit != 0xfeff) {
      bytes[length++] = (char)(unit < 0x80 ? unit : '?');
    }
  }
  return length;
}

/* Turns CR and CRLF into LF in place. */
static size_t unify_line_ends(rbamg_lines *lines, char *bytes, size_t count) {
  if (!lines->after_return && !memchr(bytes, '\r', count)) {
    return count;
  }
  size_t length = 0;
  bool after_return = lines->after_return;
  for (size_t at = 0; at < count; at++) {
    const char c = bytes[at];
    if (c != '\n' || !after_return) {
      bytes[length++] = (char)(c == '\r' ? '\n' : c);
    }
    after_return = c == '\r';
  }
  lines->after_return = after_return;
  return length;
}

static bool refill(rbamg_lines *lines) {
  memmove(lines->text, lines->text + lines->begin, lines->end - lines->begin);
  lines->end -= lines->begin;
  lines->begin = 0;
  char *bytes = lines->text + lines->end;
  const int received = gzread(lines->file, bytes, CHUNK);
  int code = Z_OK;
  const char *cause = gzerror(lines->file, &code);
  if (received < 0 || code != Z_OK) {
    /* zlib puts its own name for the file first. */
    const char *colon = strchr(cause, ' ');
    return RBAMG_FAIL(lines->error, "%s: %s:%s", lines->path,
                      code == Z_ERRNO ? "cannot read" : "damaged gzip data", colon ? colon : "");
  }
  size_t count = (size_t)received;
  lines->exhausted = count < CHUNK;
  if (lines->unit_bytes == 0) {
    const char *kind = archive_kind(bytes, count);
    if (kind) {
      return RBAMG_FAIL(lines->error, "%s: this is a %s file; unpack it first", lines->path, kind);
    }
    detect_encoding(lines, bytes, count);
    if (count >= 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0) {
      memset(bytes, ' ', 3);
    }
  }
  if (lines->unit_bytes > 1) {
    if (count % (size_t)lines->unit_bytes != 0) {
      return RBAMG_FAIL(lines->error, "%s: not text, or UTF-%d that ends inside a character",
                        lines->path, 8 * lines->unit_bytes);
    }
    count = narrow(lines, bytes, count);
  }
  /* DOS programs end a file with Ctrl-Z. */
  if (lines->exhausted && count > 0 && bytes[count - 1] == '\x1a') {
    count--;
  }
  lines->end += unify_line_ends(lines, bytes, count);
  lines->text[lines->end] = '\0';
  return true;
}

bool rbamg_lines_next(rbamg_lines *lines, const char **line) {
  for (;;) {
    char *first = lines->text + lines->begin;
    char *stop = strchr(first, '\n');
    const size_t length = stop ? (size_t)(stop - first) : strlen(first);
    if (!stop && length < lines->end - lines->begin) {
      return RBAMG_FAIL(lines->error, "%s: line %lld: a zero byte; the file is binary or damaged",
                        lines->path, (long long)lines->number + 1);
    }
    if (length > RBAMG_MAX_LINE_BYTES) {
      return RBAMG_FAIL(lines->error, "%s: line %lld: longer than the limit of %d bytes",
                        lines->path, (long long)lines->number + 1, RBAMG_MAX_LINE_BYTES);
    }
    if (stop || lines->exhausted) {
      first[length] = '\0';
      lines->begin += length + (stop != NULL);
      *line = stop || length > 0 ? first : NULL;
      lines->number += *line != NULL;
      return true;
    }
    if (!refill(lines)) {
      return false;
    }
  }
}
