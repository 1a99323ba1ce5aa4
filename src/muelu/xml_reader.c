#include "muelu/xml_reader.h"

#include <expat.h>
#include <iconv.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DEEPEST_NESTING = 64, LONGEST_ENCODING = 40 };

typedef struct {
  XML_Parser parser;
  rbamg_xml_handler handler;
  void *context;
  rbamg_xml_error *error;
  int depth;
  int skipped_depth; /* inside an element whose content means nothing to us */
  bool stopped;
} reading;

static bool starts_with(const char *bytes, size_t size, const char *start, size_t length) {
  return size >= length && memcmp(bytes, start, length) == 0;
}

/* Wide encodings show in the byte-order mark or in the zeros around the first, ASCII, character. */
static const char *wide_encoding(const char *b, size_t size) {
  if (size < 4) {
    return NULL;
  }
  if (starts_with(b, size, "\xFF\xFE\0\0", 4) || (b[0] && !b[1] && !b[2] && !b[3])) {
    return "UTF-32LE";
  }
  if (!b[0] && !b[1]) {
    return "UTF-32BE";
  }
  if (starts_with(b, size, "\xFF\xFE", 2) || !b[1]) {
    return "UTF-16LE";
  }
  return starts_with(b, size, "\xFE\xFF", 2) || !b[0] ? "UTF-16BE" : NULL;
}

/* A declared one-byte or legacy encoding. A declaration that we can read cannot be UTF-16. */
static bool declared_encoding(const char *bytes, size_t size, char name[LONGEST_ENCODING + 1]) {
  char head[256] = "";
  memcpy(head, bytes, size < sizeof head ? size : sizeof head - 1);
  head[strcspn(head, ">")] = '\0';
  const char *declaration = head + strspn(head, " \t\r\n");
  const char *key = strncmp(declaration, "<?xml", 5) == 0 ? strstr(declaration, "encoding") : NULL;
  return key && sscanf(key, "encoding = %*1[\"']%40[A-Za-z0-9._-]", name) == 1 &&
         strncmp(name, "UTF", 3) != 0 && strncmp(name, "utf", 3) != 0;
}

static long line_at(const char *text, const char *position) {
  long line = 1;
  for (; text < position; text++) {
    line += *text == '\n' || (*text == '\r' && (text + 1 == position || text[1] != '\n'));
  }
  return line;
}

/* Writes UTF-8 into text, which has room for four bytes for each one given. */
static bool decode(const char *bytes, size_t size, char *text, size_t *length,
                   rbamg_xml_error *error) {
  char declared[LONGEST_ENCODING + 1];
  const char *encoding = wide_encoding(bytes, size);
  if (!encoding && declared_encoding(bytes, size, declared)) {
    encoding = declared;
  }
  if (!encoding) {
    memcpy(text, bytes, size);
    *length = size;
    return true;
  }
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (converter == (iconv_t)-1) { /* NOLINT(performance-no-int-to-ptr) */
    snprintf(error->text, sizeof error->text, "the encoding \"%s\" is unknown", encoding);
    return false;
  }
  char *from = (char *)bytes;
  char *to = text;
  size_t room = 4 * size;
  const bool whole = iconv(converter, &from, &size, &to, &room) != (size_t)-1;
  iconv_close(converter);
  *length = (size_t)(to - text);
  if (!whole) {
    error->line = line_at(text, to);
    snprintf(error->text, sizeof error->text, "the text is not valid %s", encoding);
  }
  return whole;
}

static void blank(char *from, const char *to) {
  for (; from < to; from++) {
    if (*from != '\n' && *from != '\r') {
      *from = ' ';
    }
  }
}

/* Hand-written lists have "--" and legacy letters in comments, blank lines before the declaration
 * and end-of-file marks after the list. XML forbids these, and none carries any meaning. */
static void blank_asides(char *text, size_t length) {
  while (length > 0 && (text[length - 1] == '\0' || text[length - 1] == '\x1A')) {
    text[--length] = ' ';
  }
  for (char *at = text; strncmp(at, "\xEF\xBB\xBF", 3) == 0; at += 3) {
    blank(at, at + 3);
  }
  for (char *at = strchr(text, '<'); at; at = strchr(at + 1, '<')) {
    const bool comment = strncmp(at, "<!--", 4) == 0;
    if (comment || at[1] == '?') {
      char *end = comment ? strstr(at + 4, "-->") : strstr(at + 2, "?>");
      if (!end) {
        return;
      }
      blank(at, end + (comment ? 3 : 2));
    }
  }
}

/* Recent Expat deprecates these two for 64-bit forms, which older releases lack. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
static long current_line(XML_Parser parser) {
  return (long)XML_GetCurrentLineNumber(parser);
}

static XML_Index current_byte(XML_Parser parser) {
  return XML_GetCurrentByteIndex(parser);
}
#pragma GCC diagnostic pop

static void stop(reading *state, const char *before, const char *subject, const char *after) {
  state->error->line = current_line(state->parser);
  snprintf(state->error->text, sizeof state->error->text, "%s%.80s%s", before, subject, after);
  state->stopped = true;
  XML_StopParser(state->parser, XML_FALSE);
}

static const char *attribute(const char **attributes, const char *name) {
  for (; *attributes; attributes += 2) {
    if (strcmp(*attributes, name) == 0) {
      return attributes[1];
    }
  }
  return NULL;
}

static void hand_over(reading *state, rbamg_xml_element element) {
  element.line = current_line(state->parser);
  if (!state->handler(&element, state->context)) {
    stop(state, "", "", "");
  }
}

static void on_start(void *data, const char *tag, const char **attributes) {
  reading *state = data;
  const char *name = attribute(attributes, "name");
  const char *type = attribute(attributes, "type");
  const char *value = attribute(attributes, "value");
  if (++state->depth > DEEPEST_NESTING) {
    stop(state, "the elements are nested too deeply", "", "");
  } else if (state->skipped_depth > 0) {
    return;
  } else if (strcmp(tag, "ParameterList") == 0) {
    if (!name && state->depth > 1) {
      stop(state, "a ParameterList inside another needs a name", "", "");
    } else {
      hand_over(state, (rbamg_xml_element){RBAMG_XML_OPEN_LIST, 0, name ? name : "", "", ""});
    }
  } else if (state->depth == 1) {
    stop(state, "the outermost element must be <ParameterList>, not <", tag, ">");
  } else if (strcmp(tag, "Validators") == 0 || strcmp(tag, "Dependencies") == 0) {
    state->skipped_depth = state->depth;
  } else if (strcmp(tag, "Parameter") != 0) {
    stop(state, "<", tag, "> is neither <Parameter> nor <ParameterList>");
  } else if (!name || !type || !value) {
    stop(state, "the Parameter has no ", !name ? "name" : !type ? "type" : "value", " attribute");
  } else {
    hand_over(state, (rbamg_xml_element){RBAMG_XML_PARAMETER, 0, name, type, value});
  }
}

static void on_end(void *data, const char *tag) {
  reading *state = data;
  if (!state->stopped && state->skipped_depth == 0 && strcmp(tag, "ParameterList") == 0) {
    hand_over(state, (rbamg_xml_element){RBAMG_XML_CLOSE_LIST, 0, "", "", ""});
  }
  if (state->skipped_depth == state->depth--) {
    state->skipped_depth = 0;
  }
}

static void on_doctype(void *data, const char *name, const char *system_id, const char *public_id,
                       int has_subset) {
  (void)name;
  (void)system_id;
  (void)public_id;
  if (has_subset) {
    stop(data, "a parameter list cannot declare entities", "", "");
  }
}

static bool parse(reading *state, const char *text, size_t length) {
  XML_SetUserData(state->parser, state);
  XML_SetElementHandler(state->parser, on_start, on_end);
  XML_SetStartDoctypeDeclHandler(state->parser, on_doctype);
  if (XML_Parse(state->parser, text, (int)length, XML_TRUE) == XML_STATUS_OK) {
    return true;
  }
  if (!state->stopped) {
    const XML_Index at = current_byte(state->parser);
    const bool foreign = at >= 0 && (size_t)at < length && (unsigned char)text[at] > 127;
    state->error->line = current_line(state->parser);
    snprintf(state->error->text, sizeof state->error->text, "invalid XML: %s%s",
             XML_ErrorString(XML_GetErrorCode(state->parser)),
             foreign ? "; look for a typographic quote or space, or declare the encoding" : "");
  }
  return false;
}

bool rbamg_read_xml(const char *bytes, size_t size, rbamg_xml_handler handler, void *context,
                    rbamg_xml_error *error) {
  *error = (rbamg_xml_error){1, "out of memory"};
  char *text = size < INT_MAX / 4 ? calloc(4 * size + 1, 1) : NULL;
  reading state = {XML_ParserCreate("UTF-8"), handler, context, error, 0, 0, false};
  size_t length = 0;
  bool read = text && state.parser && decode(bytes, size, text, &length, error);
  if (read) {
    blank_asides(text, length);
    read = parse(&state, text, length);
  }
  XML_ParserFree(state.parser);
  free(text);
  return read;
}
