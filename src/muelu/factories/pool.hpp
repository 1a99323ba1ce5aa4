// The core's memory and communication, on a Teuchos communicator.
#ifndef RBAMG_MUELU_FACTORIES_POOL_HPP
#define RBAMG_MUELU_FACTORIES_POOL_HPP

#include "core/pool.h"
#include "muelu/types.hpp"

#include <Tpetra_Distributor.hpp>

#include <vector>

struct rbamg_plan {
  Teuchos::RCP<Tpetra::Distributor> distributor;
  rbamg_direction direction = RBAMG_FORWARD; // in which the distributor sends
  std::vector<int64_t> sentIds;
};

namespace RBAMG {

// Owns whatever the core allocates in it. The core points into it, so it never moves.
class Pool {
public:
  explicit Pool(RCP<const Comm> comm);
  Pool(const Pool &) = delete;
  Pool &operator=(const Pool &) = delete;
  ~Pool() { rbamg_pool_close(&pool_); }

  rbamg_pool *get() { return &pool_; }
  const RCP<const Comm> &comm() const { return comm_; }

  // Throws the core's fault unless the collective call that was given this pool succeeded.
  void check(bool succeeded);

private:
  RCP<const Comm> comm_;
  rbamg_context context_;
  rbamg_pool pool_;
};

} // namespace RBAMG
#endif
