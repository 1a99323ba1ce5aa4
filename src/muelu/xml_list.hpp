// Parameter lists from XML. A fault is an Error with Cause::Option that names source and line.
#ifndef RBAMG_MUELU_XML_LIST_HPP
#define RBAMG_MUELU_XML_LIST_HPP

#include "muelu/types.hpp"

#include <string>

namespace RBAMG {

ParameterList parseXml(const std::string &bytes, const std::string &source);

// Collective. Only rank 0 reads.
ParameterList readXmlFile(const std::string &path, const Comm &comm);

// Collective. The list, overridden by the file that its "xml parameter file" names, as in MueLu.
ParameterList withParameterFile(const ParameterList &list, const Comm &comm);

} // namespace RBAMG
#endif
