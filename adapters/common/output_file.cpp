#include "adapters/common/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

#include "adapters/common/failure.hpp"
#include "adapters/common/index_watch.hpp"
#include "adapters/common/words.hpp"

namespace tseed::app {
namespace {

std::optional<struct stat> status_of(const std::string& path, int standard_stream) {
  struct stat status{};
  const int result = path == "-" ? fstat(standard_stream, &status) : stat(path.c_str(), &status);
  return result == 0 ? std::optional(status) : std::nullopt;
}

/// Such a name leads to a file that the shell has opened, perhaps to append, and that must not be replaced.
bool names_a_descriptor(std::string_view path) {
  return path.starts_with("/dev/fd/") || path.starts_with("/dev/std") || path.starts_with("/proc/");
}

}  // namespace

void refuse_overwriting(const std::string& output, const std::vector<std::string>& inputs) {
  const auto written = status_of(output, STDOUT_FILENO);
  if (!written || !S_ISREG(written->st_mode)) return;
  for (const std::string& input : inputs) {
    const auto read = status_of(input, STDIN_FILENO);
    if (read && read->st_dev == written->st_dev && read->st_ino == written->st_ino) {
      throw Failure((output == "-" ? input : output) + ": the output is also an input; choose another name for it");
    }
  }
}

NamedFormat format_named_by(const std::string& path) {
  const std::string ending = in_lower_case(path.substr(std::min(path.rfind('.'), path.size())));
  if (ending == ".gz" || ending == ".bgz") return NamedFormat::kGzip;
  if (ending == ".bam" || ending == ".ubam") return NamedFormat::kBam;
  return ending == ".cram" ? NamedFormat::kCram : NamedFormat::kPlain;
}

OutputFile::OutputFile(const std::string& path) : label_(path == "-" ? "standard output" : path) {
  const auto old = status_of(path, STDOUT_FILENO);
  if (path == "-") {
    descriptor_ = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
  } else if (old && (!S_ISREG(old->st_mode) || names_a_descriptor(path))) {
    descriptor_ = open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  } else {
    descriptor_ = replacement_.emplace(path).create();
    if (!replacement_->temporary_path().empty()) cleanup_.emplace(replacement_->temporary_path());
  }
  if (descriptor_ < 0) throw system_failure(label_, "create", errno);
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
}

void OutputFile::write(std::string_view bytes) {
  end_if_index_changed();
  unsynced_bytes_ += bytes.size();
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) throw system_failure(label_, "write", errno);
    bytes.remove_prefix(std::max<ssize_t>(count, 0));
  }
  // The disk then works beside the search, and commit() has little to wait for.
  constexpr std::uint64_t kMostUnsynced = std::uint64_t{8} << 20;
  if (replacement_ && unsynced_bytes_ > kMostUnsynced) {
    platform::start_syncing(descriptor_);
    unsynced_bytes_ = 0;
  }
}

int OutputFile::lend_descriptor() {
  lent_descriptor_ = fcntl(descriptor_, F_DUPFD_CLOEXEC, 0);
  if (lent_descriptor_ < 0) throw system_failure(label_, "create", errno);
  return lent_descriptor_;
}

void OutputFile::cut_off_borrower() const {
  const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
  dup2(nowhere, lent_descriptor_);
  close(nowhere);
}

void OutputFile::commit() {
  end_if_index_changed();
  if (replacement_ && !replacement_->commit(descriptor_)) throw system_failure(label_, "write", errno);
  cleanup_.reset();
  if (close(std::exchange(descriptor_, -1)) != 0) throw system_failure(label_, "write", errno);
}

}  // namespace tseed::app
