/* rbamg options: the library's option table as text, JSON or Markdown. */
#include "cli/commands.h"
#include "cli/flags.h"
#include "cli/json.h"

#include <rbamg.h>
#include <stdlib.h>
#include <string.h>

enum { FLAG_JSON, FLAG_MARKDOWN, FLAG_HELP };
enum { TEXT_WIDTH = 88, TEXT_INDENT = 4 };

static const rbamg_flag flags[] = {{"--json", NULL, "print one JSON object"},
                                   {"--markdown", NULL, "print a Markdown table"},
                                   {"--help", NULL, "print this help"},
                                   {NULL, NULL, NULL}};

static rbamg_option_info option_at(int index) {
  rbamg_option_info info = {"", "", "", "", ""};
  rbamg_option_get_info(index, &info);
  return info;
}

static void print_wrapped(const char *text) {
  while (*text) {
    size_t length = strcspn(text, " ");
    while (text[length] && length + 1 + strcspn(text + length + 1, " ") <= TEXT_WIDTH) {
      length += 1 + strcspn(text + length + 1, " ");
    }
    printf("%*s%.*s\n", TEXT_INDENT, "", (int)length, text);
    text += length + (text[length] == ' ');
  }
}

static void print_text(void) {
  puts("Set an option with --set \"name=value\", or as a Parameter of an XML list.");
  for (int index = 0; index < rbamg_option_count(); index++) {
    const rbamg_option_info info = option_at(index);
    printf("\n%s = %s  (%s: %s)\n", info.name, info.default_value, info.type, info.range);
    print_wrapped(info.meaning);
  }
}

static void print_json(void) {
  static const char *const keys[] = {"name", "type", "default", "range", "meaning"};
  fputs("{\"options\": [", stdout);
  for (int index = 0; index < rbamg_option_count(); index++) {
    const rbamg_option_info info = option_at(index);
    const char *values[] = {info.name, info.type, info.default_value, info.range, info.meaning};
    fputs(index ? ",\n  {" : "\n  {", stdout);
    for (size_t k = 0; k < sizeof keys / sizeof keys[0]; k++) {
      printf("%s\"%s\": ", k ? ", " : "", keys[k]);
      rbamg_json_string(stdout, values[k]);
    }
    putchar('}');
  }
  puts("\n]}");
}

static void print_cell(const char *text) {
  for (; *text; text++) {
    printf("%s%c", strchr("|*<", *text) ? "\\" : "", *text);
  }
}

static void print_markdown(void) {
  puts("| Name | Type | Default | Range | Meaning |\n|---|---|---|---|---|");
  for (int index = 0; index < rbamg_option_count(); index++) {
    const rbamg_option_info info = option_at(index);
    printf("| `%s` | %s | `%s` | ", info.name, info.type, info.default_value);
    print_cell(info.range);
    fputs(" | ", stdout);
    print_cell(info.meaning);
    puts(" |");
  }
}

static bool run(const rbamg_arguments *arguments, rbamg_message *error) {
  const char *stray = rbamg_flags_last(arguments, RBAMG_NOT_A_FLAG);
  const bool json = rbamg_flags_last(arguments, FLAG_JSON);
  const bool markdown = rbamg_flags_last(arguments, FLAG_MARKDOWN);
  if (stray) {
    return RBAMG_FAIL(error, "unexpected argument \"%s\"", stray);
  }
  if (json && markdown) {
    return RBAMG_FAIL(error, "give --json or --markdown, not both");
  }
  if (json) {
    print_json();
  } else if (markdown) {
    print_markdown();
  } else {
    print_text();
  }
  return true;
}

int rbamg_command_options(int argc, char **argv) {
  if (rbamg_flags_mention(argc, argv, "--help") || rbamg_flags_mention(argc, argv, "-h")) {
    puts("Usage: rbamg options [FLAG]\n"
         "List every option with its type, default, range and meaning.\n");
    rbamg_flags_print(stdout, flags);
    return RBAMG_EXIT_SUCCESS;
  }
  rbamg_message error;
  rbamg_arguments arguments;
  const bool done =
      rbamg_flags_parse(flags, argc, argv, &arguments, &error) && run(&arguments, &error);
  free(arguments.items);
  if (!done) {
    fprintf(stderr, "rbamg: %s\n", error.text);
  }
  return done ? RBAMG_EXIT_SUCCESS : RBAMG_EXIT_BAD_INPUT;
}
