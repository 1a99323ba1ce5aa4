/* Every option of RBAMG, declared once. The table drives validation, the factories' valid
 * parameter lists, `rbamg options` and the reference page. */
#ifndef RBAMG_CORE_OPTION_TABLE_H
#define RBAMG_CORE_OPTION_TABLE_H

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
  RBAMG_OPTION_INT,
  RBAMG_OPTION_DOUBLE,
  RBAMG_OPTION_BOOL,
  RBAMG_OPTION_STRING
} rbamg_option_type;

/* Who reads an option; an option may have several readers. */
enum {
  RBAMG_FOR_SPLITTING = 1 << 0,
  RBAMG_FOR_PROLONGATOR = 1 << 1,
  RBAMG_FOR_RESTRICTION = 1 << 2,
  RBAMG_FOR_COARSE_OPERATOR = 1 << 3,
  RBAMG_FOR_SMOOTHER = 1 << 4,
  RBAMG_FOR_COARSE_SOLVER = 1 << 5,
  RBAMG_FOR_CYCLE = 1 << 6,
  RBAMG_FOR_HIERARCHY = 1 << 7, /* MueLu's own keys, with RBAMG's defaults */
  RBAMG_FOR_SOLVER = 1 << 8,
  RBAMG_FOR_ASSEMBLY = 1 << 9
};

typedef struct {
  const char *name;
  rbamg_option_type type;
  unsigned readers;
  const char *default_value;
  double minimum, maximum; /* of a number, both included */
  const char *choices;     /* of a string, separated by '|' */
  const char *meaning;
} rbamg_option;

extern const rbamg_option rbamg_option_table[];
extern const int rbamg_option_table_size;

#ifdef __cplusplus
}
#endif
#endif
