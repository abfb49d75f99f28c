#pragma once

#include <stdexcept>
#include <string>
#include <system_error>

namespace tseed::app {

/// Bad data, or a failed read or write. The command exits with status 1.
class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Options that make no sense. The command exits with status 2.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline Failure system_failure(const std::string& path, const char* action, int code) {
  return Failure{path + ": cannot " + action + ": " + std::generic_category().message(code)};
}

/// A fault in a stream's bytes. Whoever reads records from it adds the file and the record, and throws a Failure.
class StreamFault : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Every block of a BGZF file was whole, but no empty one came last. bcl2fastq writes none.
class MissingEndBlock : public StreamFault {
 public:
  MissingEndBlock() : StreamFault("the BGZF end marker is missing; the file is cut short") {}
};

}  // namespace tseed::app
