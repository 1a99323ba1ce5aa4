/* The text of a failure, carried back to whoever can print it. */
#ifndef RBAMG_CLI_MESSAGE_H
#define RBAMG_CLI_MESSAGE_H

#include <stdbool.h>
#include <stdio.h>

typedef struct {
  char text[4096];
} rbamg_message;

/* Formats the message, cut to fit, and yields false: `return RBAMG_FAIL(error, "...");`. */
#define RBAMG_FAIL(message, ...)                                                                   \
  rbamg_message_finish(message, snprintf((message)->text, sizeof(message)->text, __VA_ARGS__))

static inline bool rbamg_message_finish(rbamg_message *message, int length) {
  if (length < 0) {
    message->text[0] = '\0';
  }
  return false;
}

#endif
