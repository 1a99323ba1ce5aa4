#include "cli/flags.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_NAME = 32 };

static size_t smaller(size_t a, size_t b) {
  return a < b ? a : b;
}

static size_t edit_distance(const char *typed, size_t typed_length, const char *name) {
  const size_t length = smaller(strlen(name), MAX_NAME);
  size_t row[MAX_NAME + 1];
  for (size_t j = 0; j <= MAX_NAME; j++) {
    row[j] = j;
  }
  for (size_t i = 0; i < typed_length; i++) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j <= length; j++) {
      const size_t substituted = diagonal + (typed[i] != name[j - 1]);
      diagonal = row[j];
      row[j] = smaller(substituted, smaller(row[j], row[j - 1]) + 1);
    }
  }
  return row[length];
}

static bool find_flag(const rbamg_flag *flags, const char *typed, size_t length, int *index,
                      rbamg_message *error) {
  const char *nearest = NULL;
  size_t least = 3;
  for (*index = 0; flags[*index].name; ++*index) {
    const char *name = flags[*index].name;
    size_t distance = edit_distance(typed, length, name);
    if (distance == 0) {
      return true;
    }
    if (length > 3 && strncmp(typed, name, smaller(length, strlen(name))) == 0) {
      distance = 1;
    }
    if (distance < least) {
      least = distance;
      nearest = name;
    }
  }
  if (nearest) {
    return RBAMG_FAIL(error, "unknown flag %.*s; did you mean %s?", (int)length, typed, nearest);
  }
  return RBAMG_FAIL(error, "unknown flag %.*s; --help lists the flags", (int)length, typed);
}

bool rbamg_flags_parse(const rbamg_flag *flags, int argc, char **argv, rbamg_arguments *arguments,
                       rbamg_message *error) {
  *arguments = (rbamg_arguments){.items = calloc((size_t)argc + 1, sizeof(rbamg_argument))};
  if (!arguments->items) {
    return RBAMG_FAIL(error, "out of memory");
  }
  bool flags_ended = false;
  for (int k = 1; k < argc; k++) {
    rbamg_argument argument = {RBAMG_NOT_A_FLAG, argv[k]};
    if (!flags_ended && strcmp(argv[k], "--") == 0) {
      flags_ended = true;
      continue;
    }
    if (!flags_ended && argv[k][0] == '-' && argv[k][1]) {
      const size_t length = strcspn(argv[k], "=");
      const bool attached = argv[k][length] == '=';
      if (!find_flag(flags, argv[k], length, &argument.flag, error)) {
        return false;
      }
      const rbamg_flag *flag = &flags[argument.flag];
      argument.value = argv[k] + length + attached;
      if (flag->value && !attached && k + 1 < argc && strncmp(argv[k + 1], "--", 2) != 0) {
        argument.value = argv[++k];
      }
      if (flag->value && !argument.value[0]) {
        return RBAMG_FAIL(error, "%s needs a value: %s %s", flag->name, flag->name, flag->value);
      }
      if (!flag->value && attached) {
        return RBAMG_FAIL(error, "%s takes no value", flag->name);
      }
    }
    arguments->items[arguments->count++] = argument;
  }
  return true;
}

const char *rbamg_flags_last(const rbamg_arguments *arguments, int flag) {
  for (int k = arguments->count - 1; k >= 0; k--) {
    if (arguments->items[k].flag == flag) {
      return arguments->items[k].value;
    }
  }
  return NULL;
}

bool rbamg_flags_mention(int argc, char **argv, const char *name) {
  for (int k = 1; k < argc && strcmp(argv[k], "--") != 0; k++) {
    if (strcmp(argv[k], name) == 0) {
      return true;
    }
  }
  return false;
}

void rbamg_flags_print(FILE *stream, const rbamg_flag *flags) {
  for (; flags->name; flags++) {
    char usage[2 * MAX_NAME];
    snprintf(usage, sizeof usage, "%s %s", flags->name, flags->value ? flags->value : "");
    fprintf(stream, "  %-22s %s\n", usage, flags->help);
  }
}
