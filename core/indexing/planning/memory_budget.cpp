#include "core/indexing/planning/memory_budget.hpp"

#include <malloc.h>
#include <unistd.h>

#include <charconv>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <optional>

#include "core/support/error.hpp"

namespace tseed {
namespace {

constexpr u64 kUnlimited = u64{1} << 62;

/// The number that follows a key in a file of keys and numbers, or with no key the file's first word.
std::optional<u64> read_number(const std::string& path, const std::string& key = {}) {
  std::ifstream file(path);
  for (std::string word; !key.empty() && file >> word && word != key;) {
  }
  u64 number = 0;
  return file >> number ? std::optional(number) : std::nullopt;
}

/// Slurm's sizes are in megabytes, unless they have a unit. 0 if it is not set.
u64 environment_number(const char* name, bool is_size) {
  const char* text = std::getenv(name);  // NOLINT(concurrency-mt-unsafe)
  if (text == nullptr) return 0;
  const std::string_view whole(text);
  double number = 0;
  const char* unit = std::from_chars(whole.begin(), whole.end(), number, std::chars_format::fixed).ptr;
  const std::size_t power = std::string_view("KMGTP").find(static_cast<char>(*unit & ~('a' - 'A')));
  const int bits = !is_size ? 0 : power == std::string_view::npos ? 20 : 10 * static_cast<int>(power + 1);
  return number > 0 ? static_cast<u64>(std::min(std::ldexp(number, bits), static_cast<double>(kUnlimited))) : 0;
}

/// The least that a group and those above it have left. Their cached files count as free, as the kernel evicts them,
/// but not those on a tmpfs.
u64 left_in_group(const std::string& mount, std::string group, bool is_version_2) {
  u64 left = kUnlimited;
  while (true) {
    const std::string files = mount + group + "/memory.";
    const u64 used = read_number(files + "stat", is_version_2 ? "anon" : "total_rss").value_or(0) +
                     read_number(files + "stat", is_version_2 ? "shmem" : "total_shmem").value_or(0);
    // Above memory.high a group is not killed, but is slowed to a crawl.
    const u64 limit = std::min(read_number(files + (is_version_2 ? "max" : "limit_in_bytes")).value_or(kUnlimited),
                               read_number(files + "high").value_or(kUnlimited));
    left = std::min(left, limit - std::min(limit, used));
    if (group.find('/') == std::string::npos) return left;
    group.resize(group.rfind('/'));
  }
}

u64 left_in_control_groups(const std::string& root) {
  u64 left = kUnlimited;
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string number, controllers, path;
       std::getline(groups, number, ':') && std::getline(groups, controllers, ':') && std::getline(groups, path);) {
    if (controllers.empty()) {
      left = std::min(left, left_in_group(root + "/sys/fs/cgroup", path, true));
    } else if (("," + controllers + ",").find(",memory,") != std::string::npos) {
      left = std::min(left, left_in_group(root + "/sys/fs/cgroup/memory", path, false));
    }
  }
  return left;
}

}  // namespace

u64 memory_on_offer(const std::string& root, u64 resident_bytes) {
  u64 left = left_in_control_groups(root);
  if (const std::optional<u64> available = read_number(root + "/proc/meminfo", "MemAvailable:")) {
    left = std::min(left, (*available + read_number(root + "/proc/meminfo", "SwapFree:").value_or(0)) << 10);
  }
  // Slurm may watch a job's memory without a control group.
  const u64 processors = std::max<u64>(environment_number("SLURM_CPUS_ON_NODE", false), 1);
  const u64 allowance =
      std::max(environment_number("SLURM_MEM_PER_NODE", true),
               std::min(environment_number("SLURM_MEM_PER_CPU", true), kUnlimited / processors) * processors);
  return std::min(left + resident_bytes, allowance == 0 ? kUnlimited : allowance);
}

MemoryBudget::MemoryBudget(u64 limit, u64 largest_buffer)
    : limit_(limit != 0 ? limit : memory_on_offer("", resident_bytes())),
      largest_buffer_(largest_buffer),
      is_given_(limit != 0) {}

u64 MemoryBudget::resident_bytes() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
  return read_number("/proc/self/status", "VmRSS:").value_or(0) << 10;
}

u64 MemoryBudget::spare() const {
  return std::clamp<u64>(limit_ - std::min(limit_, resident_bytes() + set_aside_ + kMargin), 1, largest_buffer_);
}

void MemoryBudget::require(u64 bytes) const {
  if (const u64 needed = resident_bytes() + set_aside_ + kMargin + bytes; needed > limit_) refuse(needed + needed / 4);
}

void MemoryBudget::refuse(u64 least) const {
  throw Error(Fault::kMemory, "building this index needs a memory limit of " + spell_bytes(least) + ", but " +
                                  (is_given_ ? "the limit is " : "this machine or job has only ") +
                                  spell_bytes(limit_));
}

std::string spell_bytes(u64 bytes) {
  // A larger unit is taken if it is exact, or once rounding up to it loses little.
  for (const auto& [bits, unit] : {std::pair{30, "G"}, std::pair{20, "M"}, std::pair{10, "K"}}) {
    if (bytes >> bits >= 20 || (bytes > 0 && (bytes & low_mask(bits)) == 0)) {
      return std::to_string(divide_up(bytes, u64{1} << bits)) + unit;
    }
  }
  return std::to_string(bytes) + " bytes";
}

}  // namespace tseed
