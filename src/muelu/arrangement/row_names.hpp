// The factories name a row in the library's numbering, which the caller has never seen.
#ifndef RBAMG_MUELU_ARRANGEMENT_ROW_NAMES_HPP
#define RBAMG_MUELU_ARRANGEMENT_ROW_NAMES_HPP

#include "muelu/types.hpp"

#include <Teuchos_CommHelpers.hpp>

#include <optional>
#include <string>

namespace RBAMG {

// Collective. An error text with the caller's id for its row, and with the base of such ids if they
// have one. idOf(row) is that id on the rank that owns the row, and 0 on the others.
template <class IdOf>
std::string withCallersRow(const std::string &text, const Comm &comm, const IdOf &idOf,
                           std::optional<long long> base) {
  const std::string suffix = " (counting from 0)";
  const std::size_t end = text.find(suffix);
  if (end == std::string::npos) {
    return text;
  }
  const std::size_t start = text.rfind(' ', end - 1) + 1;
  const long long mine = idOf(std::stoll(text.substr(start)));
  long long id = 0;
  Teuchos::reduceAll(comm, Teuchos::REDUCE_SUM, mine, Teuchos::outArg(id));
  return text.substr(0, start) + std::to_string(id) +
         (base ? " (counting from " + std::to_string(*base) + ")" : "") +
         text.substr(end + suffix.size());
}

} // namespace RBAMG
#endif
