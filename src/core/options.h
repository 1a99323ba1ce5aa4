/* Looks options up in the table, and reads and checks their values. */
#ifndef RBAMG_CORE_OPTIONS_H
#define RBAMG_CORE_OPTIONS_H

#include "core/option_table.h"

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* NULL if the table has no such name. */
const rbamg_option *rbamg_find_option(const char *name);

/* "int", "double", "bool" or "string", as in XML. */
const char *rbamg_option_type_name(rbamg_option_type type);

/* The valid values in words, as "0 to 1" or "greedy|independent set". */
void rbamg_describe_range(const rbamg_option *option, char *text /* [out] */, size_t size);

/* Reads a value of the option's type, in any locale, and checks its range. A bool gives 0 or 1,
 * and a string its position among the choices; an option without choices takes any string.
 * On failure: false, and a message that names the option and what it accepts. */
bool rbamg_parse_option(const rbamg_option *option, const char *text, double *value /* [out] */,
                        char *message /* [out] */, size_t size);

/* Edits that turn one spelling into the other, ignoring case; a swap of neighbours counts once. */
int rbamg_spelling_distance(const char *first, const char *second);

/* Copies the choice ("a|b|c") that is spelled most like the text, and returns its distance. */
int rbamg_nearest_choice(const char *choices, const char *text, char *nearest /* [out] */,
                         size_t size);

/* The option spelled most like the name, among those that one of the readers reads; or NULL. */
const rbamg_option *rbamg_nearest_option(const char *name, unsigned readers);

#ifdef __cplusplus
}
#endif
#endif
