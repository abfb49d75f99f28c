#include "core/indexing/planning/disk_space.hpp"

#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "core/indexing/planning/memory_budget.hpp"
#include "core/support/error.hpp"

namespace tseed {
namespace {

bool share_a_file_system(const std::string& first, const std::string& second) {
  struct stat a{};
  struct stat b{};
  return stat(first.c_str(), &a) == 0 && stat(second.c_str(), &b) == 0 && a.st_dev == b.st_dev;
}

bool is_in_memory(const std::string& directory) {
  struct statfs status{};
  return statfs(directory.c_str(), &status) == 0 && (status.f_type == TMPFS_MAGIC || status.f_type == RAMFS_MAGIC);
}

}  // namespace

void require_disk_space(const std::string& directory, u64 bytes, const char* purpose, u64 written) {
  struct statvfs status{};
  // Some network file systems report no size at all.
  if (statvfs(directory.c_str(), &status) != 0 || status.f_blocks == 0) return;
  const u64 free = (geteuid() == 0 ? status.f_bfree : status.f_bavail) * status.f_frsize + written;
  if (free >= bytes) return;
  throw Error(Fault::kIo, directory + ": there is too little space for " + purpose + ": about " + spell_bytes(bytes) +
                              " is needed, and " + spell_bytes(free) + " is free");
}

BuildDisks::BuildDisks(std::string scratch_directory, std::string index_directory)
    : scratch_directory_(std::move(scratch_directory)),
      index_directory_(std::move(index_directory)),
      are_one_(share_a_file_system(scratch_directory_, index_directory_)) {}

void BuildDisks::require(const Needs& needs, u64 written) const {
  require_disk_space(index_directory_, needs.index, "the index", are_one_ ? written : 0);
  require_disk_space(scratch_directory_, are_one_ ? needs.disk : needs.scratch, "temporary files", written);
}

u64 BuildDisks::bytes_in_memory(const Needs& needs) const {
  if (are_one_) return is_in_memory(scratch_directory_) ? needs.disk : 0;
  return (is_in_memory(scratch_directory_) ? needs.scratch : 0) + (is_in_memory(index_directory_) ? needs.index : 0);
}

}  // namespace tseed
