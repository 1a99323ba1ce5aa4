/* The dense two-level theory, real and complex. doc/theory.md maps the paper's formulas to it. */
#ifndef RBAMG_THEORY_THEORY_H
#define RBAMG_THEORY_THEORY_H

#include "theory/exact_terms.h"
#include "theory/flow.h"
#include "theory/memory_terms.h"
#include "theory/product.h"
#include "theory/propagators.h"
#include "theory/schemes.h"
#include "theory/spectrum.h"
#include "theory/transfer.h"

#endif
