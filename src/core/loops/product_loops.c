#include "core/loops/product_loops.h"

#include "kernels/product.h"

int rbamg_multiply_rows(const rbamg_product *product, int first, size_t capacity,
                        const rbamg_csr *result) {
  const rbamg_product in = *product;
  const rbamg_csr out = *result;
  size_t filled = out.start[first];
  for (int c = first; c < out.rows; c++) {
    const int count = rbamg_triple_product_row(rbamg_row_of(&in.R, c), &in.A, &in.P, in.eliminated,
                                               in.fine, in.coarse);
    if (filled + count > capacity) {
      rbamg_discard(in.coarse, count);
      return c;
    }
    rbamg_drain_sorted(in.coarse, count, out.column + filled, out.value + filled);
    filled += count;
    out.start[c + 1] = filled;
  }
  return out.rows;
}
