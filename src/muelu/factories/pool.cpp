#include "muelu/factories/pool.hpp"

#include "muelu/errors.hpp"

#include <memory>
#include <numeric>
#include <utility>

namespace RBAMG {
namespace {

using Teuchos::ArrayView;

const RCP<const Comm> &commOf(void *host) {
  return static_cast<Pool *>(host)->comm();
}

template <class T>
ArrayView<T> viewOf(T *data, size_t count) {
  return ArrayView<T>(count > 0 ? data : nullptr, static_cast<Teuchos::Ordinal>(count));
}

void reduce(void *host, rbamg_reduction reduction, int count, double *values) {
  const auto operation = reduction == RBAMG_SUM   ? Teuchos::REDUCE_SUM
                         : reduction == RBAMG_MAX ? Teuchos::REDUCE_MAX
                                                  : Teuchos::REDUCE_MIN;
  constexpr int chunk = 128;
  for (int first = 0; first < count; first += chunk) {
    double mine[chunk];
    const int length = std::min(chunk, count - first);
    std::copy_n(values + first, length, mine);
    Teuchos::reduceAll(*commOf(host), operation, length, mine, values + first);
  }
}

void gather(void *host, int64_t mine, int64_t *all) {
  const Comm &comm = *commOf(host);
  Teuchos::gatherAll(comm, 1, &mine, comm.getSize(), all);
}

void broadcast(void *host, int root, int bytes, char *data) {
  Teuchos::broadcast(*commOf(host), root, bytes, data);
}

// The numbers of items that go out and come in.
std::pair<size_t, size_t> itemCounts(const rbamg_plan &plan, rbamg_direction direction) {
  const auto lengths = plan.distributor->getLengthsTo();
  const size_t sends = std::accumulate(lengths.begin(), lengths.end(), size_t{0});
  const size_t receives = plan.distributor->getTotalReceiveLength();
  return direction == plan.direction ? std::pair(sends, receives) : std::pair(receives, sends);
}

using Bytes = Kokkos::View<char *, Kokkos::HostSpace>;
using ConstBytes = Kokkos::View<const char *, Kokkos::HostSpace>;

void move(rbamg_plan *plan, rbamg_direction direction, size_t itemBytes, const void *from,
          void *to) {
  const auto [out, in] = itemCounts(*plan, direction);
  const ConstBytes source(static_cast<const char *>(from), out * itemBytes);
  const Bytes target(static_cast<char *>(to), in * itemBytes);
  if (direction == plan->direction) {
    plan->distributor->doPostsAndWaits(source, itemBytes, target);
  } else {
    plan->distributor->doReversePostsAndWaits(source, itemBytes, target);
  }
}

void moveRuns(rbamg_plan *plan, rbamg_direction direction, const void *from,
              const size_t *fromBytes, void *to, const size_t *toBytes) {
  const auto [out, in] = itemCounts(*plan, direction);
  const ConstBytes source(static_cast<const char *>(from),
                          std::accumulate(fromBytes, fromBytes + out, size_t{0}));
  const Bytes target(static_cast<char *>(to), std::accumulate(toBytes, toBytes + in, size_t{0}));
  if (direction == plan->direction) {
    plan->distributor->doPostsAndWaits(source, viewOf(fromBytes, out), target, viewOf(toBytes, in));
  } else {
    plan->distributor->doReversePostsAndWaits(source, viewOf(fromBytes, out), target,
                                              viewOf(toBytes, in));
  }
}

// The plan that carries the requests also carries the answers, in reverse. Tpetra's createFromRecvs
// would make two, and each costs a reduction and a scatter with an entry for every rank.
rbamg_plan *connect(void *host, int count, const int64_t *ids, const int *owners, int *sends,
                    const int64_t **sentIds) {
  try {
    auto plan = std::make_unique<rbamg_plan>();
    plan->distributor = Teuchos::rcp(new Tpetra::Distributor(commOf(host)));
    plan->direction = RBAMG_REVERSE;
    plan->sentIds.resize(plan->distributor->createFromSends(viewOf(owners, count)));
    move(plan.get(), RBAMG_REVERSE, sizeof *ids, ids, plan->sentIds.data());
    *sends = static_cast<int>(plan->sentIds.size());
    *sentIds = plan->sentIds.data();
    return plan.release();
  } catch (const std::exception &) {
    return nullptr;
  }
}

rbamg_plan *share(const rbamg_plan *plan) {
  return new (std::nothrow) rbamg_plan{plan->distributor, plan->direction, {}};
}

void disconnect(void *plan) {
  delete static_cast<rbamg_plan *>(plan);
}

} // namespace

Pool::Pool(RCP<const Comm> comm)
    : comm_(std::move(comm)), context_{{comm_->getRank(), comm_->getSize(), this, reduce, gather,
                                        broadcast, connect, share, disconnect, move, moveRuns},
                                       RBAMG_NO_FAULT,
                                       ""},
      pool_(rbamg_pool_open(&context_)) {}

void Pool::check(bool succeeded) {
  if (succeeded) {
    return;
  }
  const rbamg_fault fault = std::exchange(context_.fault, RBAMG_NO_FAULT);
  throw Error(fault == RBAMG_FAULT_MEMORY   ? Cause::Memory
              : fault == RBAMG_FAULT_MATRIX ? Cause::Matrix
                                            : Cause::Setup,
              context_.text);
}

} // namespace RBAMG
