#include "muelu/xml_list.hpp"

#include "core/options.h"
#include "muelu/errors.hpp"
#include "muelu/parameters.hpp"
#include "muelu/xml_reader.h"

#include <Teuchos_ParameterEntryXMLConverterDB.hpp>
#include <Teuchos_XMLObject.hpp>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <exception>
#include <memory>

namespace RBAMG {
namespace {

constexpr std::size_t largestFile = 16 << 20;

struct Reading {
  std::string source;
  ParameterList root;
  std::vector<ParameterList *> open;
  std::exception_ptr failure;
};

Teuchos::ParameterEntry entryOf(const rbamg_xml_element &element, const std::string &origin) {
  // Teuchos would read "1.5" as the int 1 and "O.5" as the double 0, without a word.
  for (const rbamg_option_type type :
       {RBAMG_OPTION_INT, RBAMG_OPTION_DOUBLE, RBAMG_OPTION_BOOL, RBAMG_OPTION_STRING}) {
    if (std::strcmp(element.type, rbamg_option_type_name(type)) == 0) {
      return parseEntry(element.name, type, element.value, origin);
    }
  }
  Teuchos::XMLObject object("Parameter");
  object.addAttribute<std::string>("name", element.name);
  object.addAttribute<std::string>("type", element.type);
  object.addAttribute<std::string>("value", element.value);
  try {
    return Teuchos::ParameterEntryXMLConverterDB::convertXML(object);
  } catch (const std::logic_error &) {
    throw Error(Cause::Option, origin + ": \"" + element.name + "\" cannot be read as type \"" +
                                   element.type + "\"; the usual types are int, double, bool, " +
                                   "string and Array(int)");
  }
}

void take(const rbamg_xml_element &element, Reading &reading) {
  if (element.kind == RBAMG_XML_CLOSE_LIST) {
    reading.open.pop_back();
    return;
  }
  if (reading.open.empty()) {
    reading.root.setName(element.name);
    reading.open.push_back(&reading.root);
    return;
  }
  const std::string origin = reading.source + ":" + std::to_string(element.line);
  ParameterList &list = *reading.open.back();
  const bool opens = element.kind == RBAMG_XML_OPEN_LIST;
  if (list.isParameter(element.name) && list.isSublist(element.name) != opens) {
    throw Error(Cause::Option, origin + ": \"" + element.name + "\" is both a list and a value");
  }
  if (opens) {
    const std::string doc = parseEntry("", RBAMG_OPTION_STRING, "", origin).docString();
    reading.open.push_back(&list.sublist(element.name, false, doc));
  } else {
    list.setEntry(element.name, entryOf(element, origin));
  }
}

bool handle(const rbamg_xml_element *element, void *context) {
  Reading &reading = *static_cast<Reading *>(context);
  try {
    take(*element, reading);
  } catch (...) {
    reading.failure = std::current_exception();
  }
  return !reading.failure;
}

std::string contentsOf(const std::string &path) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE *)> file(std::fopen(path.c_str(), "rb"),
                                                              std::fclose);
  std::string bytes;
  char chunk[4096];
  while (file && !std::feof(file.get()) && !std::ferror(file.get())) {
    bytes.append(chunk, std::fread(chunk, 1, sizeof chunk, file.get()));
    if (bytes.size() > largestFile) {
      throw Error(Cause::Option, path + ": over 16 MiB, which is too large for a parameter list");
    }
  }
  if (!file || std::ferror(file.get())) {
    throw Error(Cause::Option, "cannot read " + path + ": " + std::strerror(errno));
  }
  return bytes;
}

} // namespace

ParameterList parseXml(const std::string &bytes, const std::string &source) {
  Reading reading;
  reading.source = source;
  rbamg_xml_error error;
  if (!rbamg_read_xml(bytes.data(), bytes.size(), handle, &reading, &error)) {
    if (reading.failure) {
      std::rethrow_exception(reading.failure);
    }
    throw Error(Cause::Option, source + ":" + std::to_string(error.line) + ": " + error.text);
  }
  return reading.root;
}

ParameterList readXmlFile(const std::string &path, const Comm &comm) {
  std::string bytes;
  collectively(comm, [&] {
    if (comm.getRank() == 0) {
      bytes = contentsOf(path);
    }
  });
  int size = static_cast<int>(bytes.size());
  Teuchos::broadcast(comm, 0, 1, &size);
  bytes.resize(size);
  Teuchos::broadcast(comm, 0, size, bytes.data());
  ParameterList list;
  collectively(comm, [&] { list = parseXml(bytes, path); });
  return list;
}

ParameterList withParameterFile(const ParameterList &list, const Comm &comm) {
  const std::string key = "xml parameter file";
  ParameterList merged = list;
  if (list.isType<std::string>(key) && !list.get<std::string>(key).empty()) {
    merged.setParameters(readXmlFile(list.get<std::string>(key), comm));
    merged.remove(key);
  }
  return merged;
}

} // namespace RBAMG
