/* AVX-512 forms of the hottest row kernels. A row of up to eight entries takes one masked step and
 * no branch. This header puts them in the place of the portable ones for all code after it.
 * None gathers, since the microcode of many processors makes that slower than plain loads.
 * They may write up to RBAMG_ROW_SLACK entries past a row's end. */
#ifndef RBAMG_CORE_LOOPS_WIDE_H
#define RBAMG_CORE_LOOPS_WIDE_H

#include "kernels/accumulator.h"

#include "kernels/relaxation.h"
#include "kernels/splitting.h"

#ifdef RBAMG_WIDE
#include <immintrin.h>

typedef struct {
  __mmask8 mask;
  __m256i column;
  __m512d value;
} wide_chunk;

static inline __mmask8 wide_first(int count) {
  return (__mmask8)_bzhi_u32(0xFF, count < 8 ? (unsigned)count : 8);
}

static inline wide_chunk wide_load(rbamg_row row, int first) {
  const __mmask8 mask = wide_first(row.length - first);
  return (wide_chunk){mask, _mm256_maskz_loadu_epi32(mask, row.column + first),
                      _mm512_maskz_loadu_pd(mask, row.value + first)};
}

static inline int wide_count(unsigned mask) {
  return __builtin_popcount(mask);
}

static inline int wide_append(int *list, int count, __mmask8 mask, __m256i items) {
  _mm256_storeu_si256((__m256i *)(list + count), _mm256_maskz_compress_epi32(mask, items));
  return count + wide_count(mask);
}

static inline double wide_diagonal_of(rbamg_row row, int i, double *magnitude) {
  __m512d sum = _mm512_setzero_pd();
  __m512d diagonal = sum;
  for (int k = 0; k < row.length; k += 8) {
    const wide_chunk chunk = wide_load(row, k);
    const __mmask8 here =
        _mm256_mask_cmpeq_epi32_mask(chunk.mask, chunk.column, _mm256_set1_epi32(i));
    diagonal = _mm512_add_pd(diagonal, _mm512_maskz_compress_pd(here, chunk.value));
    sum = _mm512_add_pd(sum, _mm512_abs_pd(chunk.value));
  }
  *magnitude = _mm512_reduce_add_pd(sum);
  return _mm512_cvtsd_f64(diagonal);
}

static inline int wide_strong_columns(rbamg_row row, double inverse_diagonal, double share,
                                      int *strong) {
  const __m512d factor = _mm512_set1_pd(-inverse_diagonal);
  const __m512d zero = _mm512_setzero_pd();
  __m512d largest = zero;
  __m512d sum = zero;
  for (int k = 0; k < row.length; k += 8) {
    const __m512d t = _mm512_max_pd(zero, _mm512_mul_pd(factor, wide_load(row, k).value));
    largest = _mm512_max_pd(largest, t);
    sum = _mm512_add_pd(sum, t);
  }
  const double top = _mm512_reduce_max_pd(largest);
  if (top <= RBAMG_DOMINANT_ROW && _mm512_reduce_add_pd(sum) <= RBAMG_DOMINANT_ROW) {
    return 0;
  }
  const __m512d bound = _mm512_set1_pd(share * RBAMG_TIE_MARGIN * top);
  int count = 0;
  for (int k = 0; k < row.length; k += 8) {
    const wide_chunk chunk = wide_load(row, k);
    const __mmask8 above =
        _mm512_cmp_pd_mask(_mm512_mul_pd(factor, chunk.value), bound, _CMP_GT_OQ);
    count = wide_append(strong, count, above, chunk.column);
  }
  return count;
}

/* An entry's place is the number of smaller columns. */
static inline void wide_drain_in_blocks(rbamg_accumulator accumulator, int count, int blocks,
                                        int *column, double *value) {
  __m512i keys[8];
  for (int b = 0; b < blocks; b++) {
    const int left = count - 16 * b;
    const __mmask16 mask = (__mmask16)_bzhi_u32(0xFFFF, left > 0 ? (unsigned)left : 0);
    keys[b] = _mm512_mask_loadu_epi32(_mm512_set1_epi32(INT32_MAX), mask,
                                      accumulator.touched + (ptrdiff_t)16 * b);
  }
  for (int k = 0; k < count; k++) {
    const int j = accumulator.touched[k];
    int place = 0;
    for (int b = 0; b < blocks; b++) {
      place += wide_count(_mm512_cmplt_epi32_mask(keys[b], _mm512_set1_epi32(j)));
    }
    column[place] = j;
    value[place] = rbamg_take_sum(accumulator, j);
  }
}

static inline void wide_drain_sorted(rbamg_accumulator accumulator, int count, int *column,
                                     double *value) {
  if (count <= 16) {
    wide_drain_in_blocks(accumulator, count, 1, column, value);
  } else if (count <= 32) {
    wide_drain_in_blocks(accumulator, count, 2, column, value);
  } else if (count <= 64) {
    wide_drain_in_blocks(accumulator, count, 4, column, value);
  } else if (count <= 128) {
    wide_drain_in_blocks(accumulator, count, 8, column, value);
  } else {
    rbamg_drain_sorted(accumulator, count, column, value);
  }
}

#define rbamg_diagonal_of wide_diagonal_of
#define rbamg_strong_columns wide_strong_columns

#define rbamg_drain_sorted wide_drain_sorted

#endif

#endif
