// RBAMG's exception, and the way to raise it on all ranks together.
#ifndef RBAMG_MUELU_ERRORS_HPP
#define RBAMG_MUELU_ERRORS_HPP

#include <Teuchos_CommHelpers.hpp>

#include <new>
#include <stdexcept>
#include <string>

namespace RBAMG {

enum class Cause { Argument, Option, Matrix, Setup, Memory, Internal };

// Thrown on every rank of the communicator, unless it is thrown inside collectively().
class Error : public std::runtime_error {
public:
  Error(Cause cause, const std::string &text) : std::runtime_error(text), cause_(cause) {}
  Cause cause() const { return cause_; }

private:
  Cause cause_;
};

// Runs work that does not communicate. If it throws on any rank, all ranks throw the Error of the
// lowest such rank, so that none is left waiting in the next collective call.
template <class Work>
void collectively(const Teuchos::Comm<int> &comm, Work &&work) {
  int failed = comm.getRank();
  Cause cause = Cause::Internal;
  std::string text;
  try {
    work();
    failed = comm.getSize();
  } catch (const Error &error) {
    cause = error.cause();
    text = error.what();
  } catch (const std::bad_alloc &) {
    cause = Cause::Memory;
    text = "out of memory";
  } catch (const std::exception &error) {
    text = error.what();
  }
  int first = failed;
  Teuchos::reduceAll(comm, Teuchos::REDUCE_MIN, failed, Teuchos::outArg(first));
  if (first == comm.getSize()) {
    return;
  }
  int head[2] = {static_cast<int>(cause), static_cast<int>(text.size())};
  Teuchos::broadcast(comm, first, 2, head);
  text.resize(head[1]);
  Teuchos::broadcast(comm, first, head[1], text.data());
  throw Error(static_cast<Cause>(head[0]), text);
}

} // namespace RBAMG
#endif
