#pragma once

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <string>

/// How the library and the commands alike make files that no crash can leave half written. Each has its own kind of
/// exception, so a failure here is a negative number or false, with the cause in errno.
namespace tseed::platform {

inline std::string directory_of(const std::string& path) {
  const std::size_t slash = path.rfind('/');
  return slash == std::string::npos ? "." : path.substr(0, std::max<std::size_t>(slash, 1));
}

/// Where a write to `path` would land, whether or not a file is there yet.
inline std::string follow_links(std::filesystem::path path) {
  constexpr int kMostLinks = 40;
  std::error_code is_no_link;
  for (int links = 0; links < kMostLinks; ++links) {
    const std::filesystem::path target = std::filesystem::read_symlink(path, is_no_link);
    if (is_no_link) break;
    path = path.parent_path() / target;
  }
  return path.string();
}

/// Calls `create` with new names in a directory until one is free, and returns its result.
template <class Create>
int with_unused_name(const std::string& directory, std::string& name, Create create) {
  static std::atomic<unsigned> serial{0};
  while (true) {
    std::string candidate =
        directory + "/.tunnelseed-" + std::to_string(getpid()) + "-" + std::to_string(serial++) + ".part";
    const int result = create(candidate.c_str());
    if (result >= 0) name = std::move(candidate);
    if (result >= 0 || errno != EEXIST) return result;
  }
}

/// A new file with no name. Where the file system cannot make one, it has the name that is left in `name`.
inline int create_unseen(const std::string& directory, mode_t mode, std::string& name) {
  // A nameless file can be given a name only through /proc.
  const int nameless =
      access("/proc/self/fd", X_OK) == 0 ? open(directory.c_str(), O_RDWR | O_TMPFILE | O_CLOEXEC, mode) : -1;
  if (nameless >= 0) return nameless;
  return with_unused_name(directory, name,
                          [mode](const char* path) { return open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode); });
}

/// A file that is gone once it is closed, however the process ends.
inline int create_scratch(const std::string& directory) {
  std::string name;
  const int descriptor = create_unseen(directory, S_IRUSR | S_IWUSR, name);
  if (!name.empty()) unlink(name.c_str());
  return descriptor;
}

inline bool write_at(int descriptor, std::uint64_t offset, const void* data, std::uint64_t bytes) {
  for (std::uint64_t done = 0; done < bytes;) {
    const ssize_t count =
        pwrite(descriptor, static_cast<const char*>(data) + done, bytes - done, static_cast<off_t>(offset + done));
    if (count < 0 && errno != EINTR) return false;
    done += std::max<ssize_t>(count, 0);
  }
  return true;
}

/// Returns how many bytes it read, which is fewer only at the file's end.
inline std::int64_t read_at(int descriptor, std::uint64_t offset, void* data, std::uint64_t bytes) {
  std::uint64_t done = 0;
  while (done < bytes) {
    const ssize_t count =
        pread(descriptor, static_cast<char*>(data) + done, bytes - done, static_cast<off_t>(offset + done));
    if (count == 0) break;
    if (count < 0 && errno != EINTR) return -1;
    done += std::max<ssize_t>(count, 0);
  }
  return static_cast<std::int64_t>(done);
}

/// A file system that cannot sync is no failure.
inline bool sync(int descriptor) { return fsync(descriptor) == 0 || errno == EINVAL; }

/// Sends what was written to the disk without waiting for it. A failure is left for sync() to report.
inline void start_syncing(int descriptor) { sync_file_range(descriptor, 0, 0, SYNC_FILE_RANGE_WRITE); }

/// Makes a file that takes a path's place only when it is whole, with the owner and permissions of the one that it
/// replaces. A symbolic link keeps pointing where it did.
class Replacement {
 public:
  explicit Replacement(const std::string& path) : destination_(follow_links(path)) {}
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement() {
    if (!temporary_path_.empty()) unlink(temporary_path_.c_str());
  }

  /// Returns a descriptor for the caller to close.
  int create() {
    struct stat old{};
    const bool has_old = stat(destination_.c_str(), &old) == 0;
    if (!has_old && errno != ENOENT) return -1;
    constexpr mode_t kEveryoneMayWrite = 0666;
    const int descriptor =
        create_unseen(directory_of(destination_), has_old ? S_IRUSR | S_IWUSR : kEveryoneMayWrite, temporary_path_);
    if (descriptor < 0 || !has_old) return descriptor;
    const bool keeps_group =
        fchown(descriptor, old.st_uid, old.st_gid) == 0 || fchown(descriptor, static_cast<uid_t>(-1), old.st_gid) == 0;
    // Another group gets no more than everyone had.
    const mode_t group = keeps_group ? S_IRWXG : (old.st_mode & S_IRWXO) << 3;
    fchmod(descriptor, old.st_mode & (S_IRWXU | group | S_IRWXO));
    return descriptor;
  }

  /// Empty while the file has no name, and so needs no removing.
  [[nodiscard]] const std::string& temporary_path() const { return temporary_path_; }

  /// The bytes reach the disk before the name does, and the name before this returns.
  bool commit(int descriptor) {
    if (!sync(descriptor)) return false;
    const std::string directory = directory_of(destination_);
    const std::string self = "/proc/self/fd/" + std::to_string(descriptor);
    const auto link_as = [&](const char* name) {
      return linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW);
    };
    if (temporary_path_.empty() && with_unused_name(directory, temporary_path_, link_as) < 0) return false;
    if (std::rename(temporary_path_.c_str(), destination_.c_str()) != 0) return false;
    temporary_path_.clear();
    // A directory that may be written but not read cannot be synced, and the file is in place by now.
    if (const int folder = open(directory.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC); folder >= 0) {
      fsync(folder);
      close(folder);
    }
    return true;
  }

 private:
  std::string destination_;
  std::string temporary_path_;
};

}  // namespace tseed::platform
