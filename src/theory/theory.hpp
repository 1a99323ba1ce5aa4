// The dense theory for C++ callers: an arena that releases itself.
#ifndef RBAMG_THEORY_THEORY_HPP
#define RBAMG_THEORY_THEORY_HPP

#include "theory/theory.h"

#include <new>
#include <stdexcept>

namespace RBAMG {

class DenseArena {
public:
  DenseArena() = default;
  DenseArena(const DenseArena &) = delete;
  DenseArena &operator=(const DenseArena &) = delete;
  ~DenseArena() { rbamg_dense_release(&arena_); }

  operator rbamg_dense_arena *() { return &arena_; }

  // Throws the first error since the last check, and leaves the arena usable.
  void check() {
    const rbamg_dense_arena before = arena_;
    rbamg_dense_recover(&arena_);
    if (before.status == RBAMG_DENSE_OUT_OF_MEMORY) {
      throw std::bad_alloc();
    }
    if (before.status != RBAMG_DENSE_OK) {
      throw std::runtime_error(before.cause);
    }
  }

private:
  rbamg_dense_arena arena_{};
};

} // namespace RBAMG

#endif
