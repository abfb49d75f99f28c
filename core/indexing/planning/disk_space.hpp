#pragma once

#include <string>

#include "core/indexing/planning/needs.hpp"

namespace tseed {

/// Throws unless a directory's file system has room for `bytes`, of which `written` are there already.
void require_disk_space(const std::string& directory, u64 bytes, const char* purpose, u64 written = 0);

/// Where a build's files go.
class BuildDisks {
 public:
  BuildDisks(std::string scratch_directory, std::string index_directory);

  /// Throws unless they have room. `written` bytes of the temporary files are there already.
  void require(const Needs& needs, u64 written) const;
  /// How much of the files will take memory, because they are on a tmpfs.
  [[nodiscard]] u64 bytes_in_memory(const Needs& needs) const;

 private:
  std::string scratch_directory_;
  std::string index_directory_;
  bool are_one_;
};

}  // namespace tseed
