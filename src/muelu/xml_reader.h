/* Reads the elements of a Teuchos parameter list from XML in any encoding and with any line end. */
#ifndef RBAMG_MUELU_XML_READER_H
#define RBAMG_MUELU_XML_READER_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { RBAMG_XML_OPEN_LIST, RBAMG_XML_PARAMETER, RBAMG_XML_CLOSE_LIST } rbamg_xml_kind;

/* The strings are UTF-8, and last until the handler returns. */
typedef struct {
  rbamg_xml_kind kind;
  long line;
  const char *name;
  const char *type;
  const char *value;
} rbamg_xml_element;

typedef struct {
  long line;
  char text[256];
} rbamg_xml_error;

/* Returns false to stop the reading. */
typedef bool (*rbamg_xml_handler)(const rbamg_xml_element *element, void *context);

/* Hands over each element in order, the outermost list included. */
bool rbamg_read_xml(const char *bytes, size_t size, rbamg_xml_handler handler, void *context,
                    rbamg_xml_error *error /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
