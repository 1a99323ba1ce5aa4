#include "core/loops/packing_loops.h"

#include "core/loops/lanes.h"
#include "core/row_builder.h"
#include "kernels/prefetch.h"

/* A slice before it is rounded. Entry k of a lane stands at RBAMG_LANES * k + lane. */
typedef struct {
  int *column;
  double *value;
} draft;

/* One thread's output to one matrix. */
typedef struct {
  draft slice;
  const rbamg_row_store *store;
  int *base;
  size_t words;
  size_t entry_bytes;
} writer;

typedef struct {
  int of[RBAMG_LANES];
} lengths;

/* Unrolled, so that the lengths stay in registers: a vector load of four fresh stores stalls. */
#define FOR_EACH_LANE(lane)                                                                        \
  _Pragma("GCC unroll 4") for (int(lane) = 0; (lane) < RBAMG_LANES; (lane)++)

/* The plan takes rows from too many streams for the processor to foresee. */
RBAMG_PREFETCHER void fetch_row_ahead(const rbamg_csr *matrix, const int *row_at, int p) {
  enum { ROWS_AHEAD = 16, STARTS_AHEAD = 32, ENTRIES_AT_ONCE = 16 };
  if (p >= matrix->rows - STARTS_AHEAD) {
    return;
  }
  RBAMG_PREFETCH(matrix->start + row_at[p + STARTS_AHEAD], 0);
  const int i = row_at[p + ROWS_AHEAD];
  size_t k = matrix->start[i];
  const size_t end = matrix->start[i + 1];
  do {
    RBAMG_PREFETCH(matrix->column + k, 64);
    RBAMG_PREFETCH(matrix->value + k, 64);
    RBAMG_PREFETCH(matrix->value + k, 128);
    k += ENTRIES_AT_ONCE;
  } while (k < end);
}

/* Rounds step k, and pads the lanes that are not `used`. Returns its columns. */
RBAMG_INLINE rbamg_ints round_step(draft slice, size_t k, rbamg_ints used, int filler,
                                   float *values, rbamg_doubles *rounded_off) {
  const rbamg_doubles exact = rbamg_load(slice.value + RBAMG_LANES * k);
  const rbamg_ints rounded = (rbamg_ints) __builtin_convertvector(exact, rbamg_floats) & used;
  rbamg_ints columns;
  memcpy(&columns, slice.column + RBAMG_LANES * k, sizeof columns);
  memcpy(values, &rounded, sizeof rounded);
  *rounded_off +=
      (rbamg_widen(values) - exact) * (rbamg_doubles){used[0], used[1], used[2], used[3]};
  return (columns & used) | (filler & ~used);
}

/* Appends the draft as slice s. Returns what rounding took from each lane. */
RBAMG_INLINE rbamg_doubles write_slice(writer *out, int s, lengths length) {
  typedef uint16_t offsets __attribute__((vector_size(RBAMG_LANES * sizeof(uint16_t))));
  const rbamg_ints ends = {length.of[0], length.of[1], length.of[2], length.of[3]};
  const int front = rbamg_larger_int(length.of[0], length.of[1]);
  const int back = rbamg_larger_int(length.of[2], length.of[3]);
  const int longest = back > front ? 2 + (back > length.of[2]) : front > length.of[0];
  const int steps = rbamg_larger_int(front, back);
  rbamg_doubles rounded_off = {0};
  size_t step_bytes = sizeof(rbamg_near_step);
  int base = 0;
  if (steps > 0) {
    void *first = (char *)out->store->items[0] + out->words * RBAMG_WORD;
    const int filler = out->slice.column[longest];
    const int middle =
        filler / 2 + out->slice.column[RBAMG_LANES * (size_t)(steps - 1) + longest] / 2;
    base = middle > INT16_MAX ? middle - INT16_MAX : 0;
    rbamg_ints all_bits = {0};
    rbamg_near_step *near = first;
    for (int k = 0; k < steps; k++) {
      const rbamg_ints distance =
          round_step(out->slice, k, ends > k, filler, near[k].value, &rounded_off) - base;
      const offsets low_bits = __builtin_convertvector(distance, offsets);
      memcpy(near[k].offset, &low_bits, sizeof low_bits);
      all_bits |= distance;
    }
    if ((uint32_t)(all_bits[0] | all_bits[1] | all_bits[2] | all_bits[3]) > UINT16_MAX) {
      rbamg_far_step *far = first;
      rbamg_doubles again = {0};
      for (int k = 0; k < steps; k++) {
        const rbamg_ints columns =
            round_step(out->slice, k, ends > k, filler, far[k].value, &again);
        memcpy(far[k].column, &columns, sizeof columns);
      }
      base = RBAMG_FAR;
      step_bytes = sizeof *far;
    }
  }
  out->base[s] = base;
  out->words += steps * step_bytes / RBAMG_WORD;
  out->store->short_start[s + 1] = (uint32_t)out->words;
  out->entry_bytes += ((size_t)length.of[0] + length.of[1] + length.of[2] + length.of[3]) *
                      (step_bytes / RBAMG_LANES);
  return rounded_off;
}

typedef struct {
  rbamg_csr source;
  const rbamg_packed_level *level, *coarser;
  const rbamg_relaxation *relaxation;
  const uint16_t *column_scale;
  int count;
  rbamg_slices *target[2];
  draft drafts[RBAMG_MOST_THREADS][2];
  size_t entry_bytes[RBAMG_MOST_THREADS][2];
} packing;

static writer writer_for(const packing *work, int thread, int side, const rbamg_row_store *stores) {
  return (writer){work->drafts[thread][side], stores + side, work->target[side]->base, 0, 0};
}

static bool pack(rbamg_pool *pool, packing *work, int slices, int longest_row, size_t most_steps,
                 rbamg_row_writer write) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  const size_t room = RBAMG_LANES * ((size_t)longest_row + 1);
  const int threads = rbamg_threads_for(slices);
  rbamg_row_store stores[2];
  for (int side = 0; side < work->count; side++) {
    const rbamg_slices *target = work->target[side];
    stores[side] = (rbamg_row_store){
        NULL, target->start, {target->steps}, {RBAMG_WORD}, rbamg_most_words(most_steps)};
    for (int thread = 0; thread < threads; thread++) {
      work->drafts[thread][side] =
          (draft){RBAMG_NEW_ZEROED(&scratch, int, room), RBAMG_NEW_ZEROED(&scratch, double, room)};
    }
  }
  const bool fits = rbamg_build_rows(pool, slices, work->count, stores, write, work);
  for (int side = 0; side < work->count; side++) {
    for (int thread = 0; thread < threads; thread++) {
      work->target[side]->entry_bytes += (double)work->entry_bytes[thread][side];
    }
  }
  return rbamg_pool_close_after(&scratch, fits);
}

RBAMG_WITH_FMA_CLONE static bool write_prolongation(void *context, int first, int end, int thread,
                                                    const rbamg_row_store *stores) {
  packing *work = context;
  const rbamg_csr P = work->source;
  const int *row_at = work->level->plan.row;
  const unsigned char *use = work->level->plan.use;
  const int rows = work->level->rows;
  const uint32_t *turn = work->coarser->plan.turn;
  const int owned = work->coarser->rows;
  writer out = writer_for(work, thread, 0, stores);
  rbamg_doubles rounded_off = {0};
  for (int s = first; s < end; s++) {
    lengths length = {{0}};
    FOR_EACH_LANE (lane) {
      if (lane >= rows - RBAMG_LANES * s) {
        break;
      }
      const int i = row_at[RBAMG_LANES * s + lane];
      if (use[i] & (RBAMG_READ_BEFORE_RELAXED | RBAMG_GUARDED)) {
        const rbamg_row row = rbamg_row_of(&P, i);
        RBAMG_PREFETCH(row.column, 256);
        RBAMG_PREFETCH(row.value, 512);
        for (size_t k = 0; k < (size_t)row.length; k++) {
          const int c = row.column[k];
          out.slice.column[RBAMG_LANES * k + lane] = c < owned ? rbamg_position(turn[c]) : c;
          out.slice.value[RBAMG_LANES * k + lane] = row.value[k];
        }
        length.of[lane] = row.length;
      }
    }
    rounded_off += write_slice(&out, s, length);
  }
  work->entry_bytes[thread][0] += out.entry_bytes;
  return isfinite(rbamg_total(rounded_off));
}

bool rbamg_pack_prolongation(rbamg_pool *pool, const rbamg_csr *P,
                             const rbamg_packed_level *coarser, rbamg_packed_level *level) {
  packing work = {*P, level, coarser, .count = 1, .target = {&level->prolongation}};
  return pack(pool, &work, rbamg_slices_for(P->rows), rbamg_csr_longest_row(P),
              rbamg_csr_entries(P), write_prolongation);
}

RBAMG_WITH_FMA_CLONE static bool write_restriction(void *context, int first, int end, int thread,
                                                   const rbamg_row_store *stores) {
  packing *work = context;
  const rbamg_csr R = work->source;
  const int owned = work->level->rows;
  const uint32_t *turn = work->level->plan.turn;
  const unsigned char *use = work->level->plan.use;
  const uint16_t *fine_scale = work->column_scale;
  const uint16_t *coarse_scale = work->coarser->scale;
  const int *row_at = work->coarser->plan.row;
  writer out = writer_for(work, thread, 0, stores);
  rbamg_doubles rounded_off = {0};
  for (int s = first; s < end; s++) {
    lengths length = {{0}};
    FOR_EACH_LANE (lane) {
      if (lane >= R.rows - RBAMG_LANES * s) {
        break;
      }
      fetch_row_ahead(&R, row_at, RBAMG_LANES * s + lane);
      const int c = row_at[RBAMG_LANES * s + lane];
      const rbamg_row row = rbamg_row_of(&R, c);
      const double scale = rbamg_packed_scale(coarse_scale[c]);
      size_t next = lane;
      for (int k = 0; k < row.length; k++) {
        const int j = row.column[k];
        out.slice.column[next] = j < owned ? rbamg_position(turn[j]) : j;
        out.slice.value[next] =
            scale * row.value[k] * rbamg_packed_scale(2 * RBAMG_UNIT_SCALE - fine_scale[j]);
        next += j >= owned || (use[j] & (RBAMG_HAS_RESIDUAL | RBAMG_GUARDED)) ? RBAMG_LANES : 0;
      }
      length.of[lane] = (int)(next / RBAMG_LANES);
    }
    rounded_off += write_slice(&out, s, length);
  }
  work->entry_bytes[thread][0] += out.entry_bytes;
  return isfinite(rbamg_total(rounded_off));
}

bool rbamg_pack_restriction(rbamg_pool *pool, const rbamg_csr *R, const uint16_t *column_scale,
                            const rbamg_packed_level *coarser, rbamg_packed_level *level) {
  packing work = {*R,         level,
                  coarser,    .column_scale = column_scale,
                  .count = 1, .target = {&level->restriction}};
  return pack(pool, &work, rbamg_slices_for(R->rows), rbamg_csr_longest_row(R),
              rbamg_csr_entries(R), write_restriction);
}

/* Drafts row i of -A, scaled and without its diagonal and its ghosts, from place `first` on. */
RBAMG_INLINE void split_row(const rbamg_csr *A, int i, double scale, const uint32_t *turn,
                            size_t first, size_t stride, draft lower, draft upper, int *below,
                            int *above) {
  const rbamg_row row = rbamg_row_of(A, i);
  const uint32_t own = turn[i];
  size_t in_lower = first;
  size_t in_upper = first;
  for (int k = 0; k < row.length; k++) {
    if (row.column[k] < A->rows) {
      const uint32_t other = turn[row.column[k]];
      lower.column[in_lower] = upper.column[in_upper] = rbamg_position(other);
      lower.value[in_lower] = upper.value[in_upper] = -scale * row.value[k];
      in_lower += stride * (other < own);
      in_upper += stride * (other > own);
    }
  }
  *below = (int)(in_lower / stride);
  *above = (int)(in_upper / stride);
}

RBAMG_INLINE bool all_lanes(rbamg_ints condition) {
  uint64_t halves[2];
  memcpy(halves, &condition, sizeof halves);
  return (halves[0] & halves[1]) == UINT64_MAX;
}

/* The same for four rows at once, as on a grid. False if they differ in shape, or have ghosts. */
RBAMG_INLINE bool split_alike(const rbamg_csr *A, const int *i, rbamg_doubles scale,
                              const uint32_t *turn, draft lower, draft upper, lengths *below,
                              lengths *above) {
  typedef uint32_t turns __attribute__((vector_size(RBAMG_LANES * sizeof(uint32_t))));
  const rbamg_row a = rbamg_row_of(A, i[0]), b = rbamg_row_of(A, i[1]);
  const rbamg_row c = rbamg_row_of(A, i[2]), d = rbamg_row_of(A, i[3]);
  if ((a.length ^ b.length) | (a.length ^ c.length) | (a.length ^ d.length)) {
    return false;
  }
  const turns own = {turn[i[0]], turn[i[1]], turn[i[2]], turn[i[3]]};
  int steps[2] = {0, 0};
  for (int k = 0; k < a.length; k++) {
    const int j[RBAMG_LANES] = {a.column[k], b.column[k], c.column[k], d.column[k]};
    if (((j[0] - A->rows) & (j[1] - A->rows) & (j[2] - A->rows) & (j[3] - A->rows)) >= 0) {
      return false;
    }
    const turns other = {turn[j[0]], turn[j[1]], turn[j[2]], turn[j[3]]};
    const turns columns = other & ~RBAMG_FINE_TURN;
    const rbamg_doubles values =
        -scale * (rbamg_doubles){a.value[k], b.value[k], c.value[k], d.value[k]};
    if (all_lanes(other < own)) {
      memcpy(lower.column + RBAMG_LANES * (size_t)steps[0], &columns, sizeof columns);
      rbamg_store(lower.value + RBAMG_LANES * (size_t)steps[0]++, values);
    } else if (all_lanes(other > own)) {
      memcpy(upper.column + RBAMG_LANES * (size_t)steps[1], &columns, sizeof columns);
      rbamg_store(upper.value + RBAMG_LANES * (size_t)steps[1]++, values);
    } else if (!all_lanes(other == own)) {
      return false;
    }
  }
  *below = (lengths){{steps[0], steps[0], steps[0], steps[0]}};
  *above = (lengths){{steps[1], steps[1], steps[1], steps[1]}};
  return true;
}

/* What a guard added to a row's pivot multiplies the row's own old value, so it counts as above the
 * diagonal. Puts it at `place` if there is any, and returns the number of entries added. */
RBAMG_INLINE int draft_guard(double weight, double inverse_diagonal, double scale, int position,
                             draft upper, size_t place) {
  if (weight == inverse_diagonal) {
    return 0;
  }
  upper.column[place] = position;
  upper.value[place] = scale / weight - scale / inverse_diagonal;
  return 1;
}

/* The diagonal takes up what rounding took from the row, so that smooth error sees none. Entries
 * that lose more dwarf the diagonal, as in scaled columns: smooth error is then far from constant.
 */
RBAMG_INLINE double weight_after_rounding(double weight, double scale, double rounded_off) {
  const double largest_share = 2e-6;
  const double change = weight * rounded_off;
  return weight / (fabs(change) <= largest_share * scale ? scale - change : scale);
}

/* Of a lone row. */
RBAMG_INLINE lengths spread(int entries) {
  return (lengths){{(entries + 3) / 4, (entries + 2) / 4, (entries + 1) / 4, entries / 4}};
}

RBAMG_WITH_FMA_CLONE static bool write_triangles(void *context, int first, int end, int thread,
                                                 const rbamg_row_store *stores) {
  packing *work = context;
  const rbamg_csr A = work->source;
  const int *first_position = work->level->plan.first;
  const int *row_at = work->level->plan.row;
  const uint32_t *turn = work->level->plan.turn;
  const uint16_t *scales = work->level->scale;
  const double *weights = work->relaxation->weight;
  const double *inverse_diagonal = work->relaxation->inverse_diagonal;
  double *packed_weight = work->level->weight;
  writer lower = writer_for(work, thread, 0, stores);
  writer upper = writer_for(work, thread, 1, stores);
  rbamg_doubles all_rounded_off = {0};
  for (int s = first; s < end; s++) {
    const bool lone = first_position[s] < 0;
    const int p = lone ? ~first_position[s] : first_position[s];
    const int *i = row_at + p;
    lengths below;
    lengths above;
    rbamg_doubles scale = {rbamg_packed_scale(scales[i[0]])};
    if (lone) {
      fetch_row_ahead(&A, row_at, p);
      split_row(&A, i[0], scale[0], turn, 0, 1, lower.slice, upper.slice, below.of, above.of);
      above.of[0] +=
          draft_guard(weights[*i], inverse_diagonal[*i], scale[0], p, upper.slice, above.of[0]);
      below = spread(below.of[0]);
      above = spread(above.of[0]);
    } else {
      FOR_EACH_LANE (lane) {
        fetch_row_ahead(&A, row_at, p + lane);
      }
      scale = (rbamg_doubles){scale[0], rbamg_packed_scale(scales[i[1]]),
                              rbamg_packed_scale(scales[i[2]]), rbamg_packed_scale(scales[i[3]])};
      if (!split_alike(&A, i, scale, turn, lower.slice, upper.slice, &below, &above)) {
        FOR_EACH_LANE (lane) {
          split_row(&A, i[lane], rbamg_packed_scale(scales[i[lane]]), turn, lane, RBAMG_LANES,
                    lower.slice, upper.slice, below.of + lane, above.of + lane);
        }
      }
      if (weights != inverse_diagonal) {
        FOR_EACH_LANE (lane) {
          above.of[lane] += draft_guard(weights[i[lane]], inverse_diagonal[i[lane]],
                                        rbamg_packed_scale(scales[i[lane]]), p + lane, upper.slice,
                                        RBAMG_LANES * (size_t)above.of[lane] + lane);
        }
      }
    }
    const rbamg_doubles rounded_off = write_slice(&lower, s, below) + write_slice(&upper, s, above);
    if (lone) {
      packed_weight[p] = weight_after_rounding(weights[*i], scale[0], rbamg_total(rounded_off));
    } else {
      FOR_EACH_LANE (lane) {
        packed_weight[p + lane] =
            weight_after_rounding(weights[i[lane]], scale[lane], rounded_off[lane]);
      }
    }
    all_rounded_off += rounded_off;
  }
  work->entry_bytes[thread][0] += lower.entry_bytes;
  work->entry_bytes[thread][1] += upper.entry_bytes;
  return isfinite(rbamg_total(all_rounded_off));
}

bool rbamg_pack_triangles(rbamg_pool *pool, const rbamg_relaxation *relaxation,
                          rbamg_packed_level *level) {
  packing work = {relaxation->A->local, level, .relaxation = relaxation, .count = 2,
                  .target = {&level->lower, &level->upper}};
  return pack(pool, &work, level->plan.slices, level->plan.longest_row, level->plan.most_steps,
              write_triangles);
}
