// Gives the core's work on the calling thread that many threads, for a scope.
#ifndef RBAMG_MUELU_THREAD_SCOPE_HPP
#define RBAMG_MUELU_THREAD_SCOPE_HPP

#include "core/threads.h"

namespace RBAMG {

class ThreadScope {
public:
  explicit ThreadScope(int threads) : before_(rbamg_use_threads(threads)) {}
  ThreadScope(const ThreadScope &) = delete;
  ThreadScope &operator=(const ThreadScope &) = delete;
  ~ThreadScope() { rbamg_use_threads(before_); }

private:
  int before_;
};

} // namespace RBAMG
#endif
