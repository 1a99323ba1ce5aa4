#define _POSIX_C_SOURCE 200809L /* NOLINT(bugprone-reserved-identifier): asks for uselocale */
#include "core/options.h"

#include <limits.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Longer spellings are compared by their start. */
enum { LONGEST_SPELLING = 127 };

const rbamg_option *rbamg_find_option(const char *name) {
  for (int i = 0; i < rbamg_option_table_size; i++) {
    if (strcmp(rbamg_option_table[i].name, name) == 0) {
      return &rbamg_option_table[i];
    }
  }
  return NULL;
}

const char *rbamg_option_type_name(rbamg_option_type type) {
  static const char *const names[] = {"int", "double", "bool", "string"};
  return names[type];
}

void rbamg_describe_range(const rbamg_option *option, char *text, size_t size) {
  if (option->type == RBAMG_OPTION_BOOL) {
    snprintf(text, size, "true|false");
  } else if (option->type == RBAMG_OPTION_STRING) {
    snprintf(text, size, "%s", option->choices ? option->choices : "any text");
  } else if (option->maximum >= INT_MAX) {
    snprintf(text, size, "%.10g or more", option->minimum);
  } else {
    snprintf(text, size, "%.10g to %.10g", option->minimum, option->maximum);
  }
}

static int lower(char letter) {
  return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

static int least(int a, int b) {
  return a < b ? a : b;
}

int rbamg_spelling_distance(const char *first, const char *second) {
  const int m = (int)strnlen(first, LONGEST_SPELLING);
  const int n = (int)strnlen(second, LONGEST_SPELLING);
  int rows[3][LONGEST_SPELLING + 1] = {{0}};
  for (int j = 0; j <= n; j++) {
    rows[0][j] = j;
  }
  for (int i = 1; i <= m; i++) {
    int *row = rows[i % 3];
    const int *above = rows[(i + 2) % 3];
    const int *two_above = rows[(i + 1) % 3];
    row[0] = i;
    for (int j = 1; j <= n; j++) {
      const bool differ = lower(first[i - 1]) != lower(second[j - 1]);
      row[j] = least(above[j - 1] + differ, least(above[j], row[j - 1]) + 1);
      if (i > 1 && j > 1 && lower(first[i - 1]) == lower(second[j - 2]) &&
          lower(first[i - 2]) == lower(second[j - 1])) {
        row[j] = least(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return rows[m % 3][n];
}

/* Copies the first choice, and returns the rest or NULL. */
static const char *take_choice(const char *choices, char choice[LONGEST_SPELLING + 1]) {
  const size_t length = strcspn(choices, "|");
  snprintf(choice, LONGEST_SPELLING + 1, "%.*s", (int)length, choices);
  return choices[length] ? choices + length + 1 : NULL;
}

int rbamg_nearest_choice(const char *choices, const char *text, char *nearest, size_t size) {
  int best = INT_MAX;
  while (choices) {
    char choice[LONGEST_SPELLING + 1];
    choices = take_choice(choices, choice);
    const int distance = rbamg_spelling_distance(text, choice);
    if (distance < best) {
      best = distance;
      snprintf(nearest, size, "%s", choice);
    }
  }
  return best;
}

const rbamg_option *rbamg_nearest_option(const char *name, unsigned readers) {
  const rbamg_option *nearest = NULL;
  int best = INT_MAX;
  for (int i = 0; i < rbamg_option_table_size; i++) {
    const rbamg_option *option = &rbamg_option_table[i];
    /* A name is often given without its topic. */
    const char *topic_end = strstr(option->name, ": ");
    const int distance = least(rbamg_spelling_distance(name, option->name),
                               rbamg_spelling_distance(name, topic_end ? topic_end + 2 : "") + 1);
    if ((option->readers & readers) && distance < best) {
      best = distance;
      nearest = option;
    }
  }
  return nearest;
}

static int position_among(const char *choices, const char *text) {
  for (int position = 0; choices; position++) {
    char choice[LONGEST_SPELLING + 1];
    choices = take_choice(choices, choice);
    if (strcmp(choice, text) == 0) {
      return position;
    }
  }
  return -1;
}

static bool parse_number(const char *text, double *value) {
  const locale_t plain = newlocale(LC_NUMERIC_MASK, "C", (locale_t)0);
  const locale_t before = plain ? uselocale(plain) : (locale_t)0;
  char *end = NULL;
  *value = strtod(text, &end);
  if (plain) {
    uselocale(before);
    freelocale(plain);
  }
  return end != text && end[strspn(end, " \t")] == '\0' && isfinite(*value);
}

static bool parse_bool(const char *text, double *value) {
  static const char *const spellings[] = {"false", "true", "0", "1", "no", "yes"};
  for (int i = 0; i < 6; i++) {
    if (rbamg_spelling_distance(text, spellings[i]) == 0) {
      *value = i % 2;
      return true;
    }
  }
  return false;
}

bool rbamg_parse_option(const rbamg_option *option, const char *text, double *value, char *message,
                        size_t size) {
  char range[512];
  rbamg_describe_range(option, range, sizeof range);
  if (option->type == RBAMG_OPTION_STRING) {
    *value = option->choices ? position_among(option->choices, text) : 0;
    if (*value >= 0) {
      return true;
    }
    char nearest[LONGEST_SPELLING + 1];
    rbamg_nearest_choice(option->choices, text, nearest, sizeof nearest);
    snprintf(message, size, "\"%s\" cannot be \"%.80s\"; did you mean \"%s\"? It takes %s",
             option->name, text, nearest, range);
    return false;
  }
  const char *expected = "true or false";
  if (option->type == RBAMG_OPTION_BOOL) {
    if (parse_bool(text, value)) {
      return true;
    }
  } else if (!parse_number(text, value)) {
    expected = strchr(text, ',') ? "a number with a decimal point, not a comma" : "a number";
  } else if (option->type == RBAMG_OPTION_INT && (*value != floor(*value))) {
    expected = "a whole number";
  } else if (*value < option->minimum || *value > option->maximum) {
    expected = *value > INT_MAX && option->maximum == INT_MAX ? "at most 2147483647" : range;
  } else {
    return true;
  }
  snprintf(message, size, "\"%s\" cannot be \"%.80s\": it must be %s", option->name, text,
           expected);
  return false;
}
