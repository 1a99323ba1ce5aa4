/* Whether a matrix is a steady scheme of higher order for strong convection.
 *
 * Such a scheme has little diffusion across the flow. On a regular mesh, truncated weights err the
 * same way all along a streamline, and the error outweighs that diffusion where the flow is closed.
 */
#ifndef RBAMG_CORE_SHARP_CONVECTION_H
#define RBAMG_CORE_SHARP_CONVECTION_H

#include "core/propagator.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  bool present;        /* on a regular mesh of low order */
  int precise_weights; /* the most in a row, or 0 if the usual weights do */
} rbamg_sharp_convection;

/* Precise weights take these on the finest level, and RBAMG_PRECISE_THRESHOLD on all. */
enum { RBAMG_PRECISE_FLOW_STEPS = 2 };

/* Collective. Judged by a sample of the rows, which should be sorted. */
rbamg_sharp_convection rbamg_find_sharp_convection(const rbamg_propagator *T);

#ifdef __cplusplus
}
#endif
#endif
