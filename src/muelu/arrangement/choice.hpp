// Decides, before a setup, how the rows of a matrix are grouped, ordered and scaled.
#ifndef RBAMG_MUELU_ARRANGEMENT_CHOICE_HPP
#define RBAMG_MUELU_ARRANGEMENT_CHOICE_HPP

#include "core/locality.h"
#include "muelu/interpreter.hpp"

#include <memory>
#include <string>
#include <vector>

namespace RBAMG {

class StandIn;

// The caller's matrix, in an order that may change within each rank.
class MovableRows {
public:
  virtual ~MovableRows() = default;
  virtual const RCP<TpetraMatrix> &matrix() const = 0;
  virtual rbamg_row_order order() const = 0;

  // Of the caller's rows, if they are moved.
  virtual const int *positions() const = 0;

  // Collective, before any move. This rank's verdict, by rbamg_is_scattered.
  virtual bool areScattered() const = 0;

  bool areMoved() const { return order().node_size > 0; }

  // Collective.
  void moveTo(rbamg_row_order wanted);

protected:
  // Collective. From the caller's order into this one, or from any other back to the caller's.
  virtual void move(rbamg_row_order wanted) = 0;
};

struct Arrangement {
  std::shared_ptr<StandIn> standIn; // of the moved rows, if the hierarchy is to be its
  std::vector<std::string> notes;   // on what was found
  Splitting splitting{};
};

// Collective. Moves the rows, and completes the list by what the matrix shows of a system. A
// "Nullspace" in the list goes from the caller's order to the rows'.
Arrangement arrange(MovableRows &rows, ParameterList &list);

} // namespace RBAMG
#endif
