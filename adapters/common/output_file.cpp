#include "adapters/common/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <utility>

#include "adapters/common/failure.hpp"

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

OutputFile::OutputFile(const std::string& path) : label_(path == "-" ? "standard output" : path), destination_(path) {
  const auto old = status_of(path, STDOUT_FILENO);
  if (path == "-") {
    descriptor_ = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
  } else if (old && (!S_ISREG(old->st_mode) || names_a_descriptor(path))) {
    descriptor_ = open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  } else {
    if (old) destination_ = std::filesystem::canonical(path);
    const std::string stem = std::filesystem::path(destination_).parent_path() / ".tunnelseed-";
    unsigned attempt = 0;
    do {
      temporary_path_ = stem + std::to_string(getpid()) + "-" + std::to_string(attempt++) + ".part";
      descriptor_ = open(temporary_path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    } while (descriptor_ < 0 && errno == EEXIST);
    if (descriptor_ >= 0) cleanup_.emplace(temporary_path_.c_str());
    // A file that was private stays so.
    if (descriptor_ >= 0 && old) fchmod(descriptor_, old->st_mode & 0777);
  }
  if (descriptor_ < 0) throw system_failure(label_, "create", errno);
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (cleanup_) unlink(temporary_path_.c_str());
}

void OutputFile::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) throw system_failure(label_, "write", errno);
    bytes.remove_prefix(std::max<ssize_t>(count, 0));
  }
}

void OutputFile::commit() {
  if (close(std::exchange(descriptor_, -1)) != 0) throw system_failure(label_, "write", errno);
  if (cleanup_ && rename(temporary_path_.c_str(), destination_.c_str()) != 0) {
    throw system_failure(label_, "create", errno);
  }
  cleanup_.reset();
}

void write_file(const std::string& path, std::string_view text) {
  OutputFile file(path);
  file.write(text);
  file.commit();
}

}  // namespace tseed::app
