/* Counts what this rank sends, through MPI's profiling interface. */
#ifndef RBAMG_BENCH_TRAFFIC_H
#define RBAMG_BENCH_TRAFFIC_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Messages and bytes are point-to-point; exchanges and collectives count calls. */
typedef struct {
  double exchanges, messages, bytes, collectives;
} rbamg_traffic;

void rbamg_traffic_reset(void);

rbamg_traffic rbamg_traffic_total(void);

/* Of the halo exchanges of vectors with this many rows in all, which identifies their level. */
rbamg_traffic rbamg_traffic_of_level(int64_t rows);

#ifdef __cplusplus
}
#endif
#endif
