// The vectors that a list holds under "user data", which may be Tpetra's or Xpetra's.
#ifndef RBAMG_MUELU_USER_DATA_HPP
#define RBAMG_MUELU_USER_DATA_HPP

#include "muelu/types.hpp"

#include <Xpetra_TpetraMultiVector.hpp>

namespace RBAMG {

// RBAMG's own entry: flags of the rows that padding has added, as RCP<std::vector<signed char>>.
inline constexpr const char *addedRowsKey = "RBAMG Added Rows";

inline bool hasUserData(const ParameterList &list, const char *name) {
  return list.isSublist("user data") && list.sublist("user data").isParameter(name);
}

inline RCP<XpetraVectors> userVectors(const ParameterList &list, const char *name) {
  const ParameterList &data = list.sublist("user data");
  if (data.isType<RCP<TpetraVectors>>(name)) {
    return Teuchos::rcp(
        new Xpetra::TpetraMultiVector<Scalar, LO, GO, Node>(data.get<RCP<TpetraVectors>>(name)));
  }
  return data.get<RCP<XpetraVectors>>(name);
}

} // namespace RBAMG
#endif
