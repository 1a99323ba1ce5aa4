// Scopes in which released pages serve the next arrays. A fresh page costs more than any pass
// over it, because the system must clear it first.
#ifndef RBAMG_MUELU_RECYCLING_HPP
#define RBAMG_MUELU_RECYCLING_HPP

#include "core/memory.h"

#include <memory>

namespace RBAMG {

// Carries pages from one scope to the next: from a setup to its solve, and from solve to solve.
using SparePages = std::unique_ptr<void, void (*)(void *)>;

class Recycling {
public:
  Recycling() { rbamg_start_recycling(); }

  // Starts with the spare pages, and leaves at most that many bytes of them behind.
  Recycling(SparePages &spare, std::size_t bytes) : spare_(&spare), bytes_(bytes) {
    rbamg_start_recycling();
    spare.reset();
  }

  Recycling(const Recycling &) = delete;
  Recycling &operator=(const Recycling &) = delete;

  ~Recycling() {
    if (spare_) {
      spare_->reset(rbamg_allocate(bytes_, 1));
    }
    rbamg_stop_recycling();
  }

private:
  SparePages *spare_ = nullptr;
  std::size_t bytes_ = 0;
};

} // namespace RBAMG
#endif
