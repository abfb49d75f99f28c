#include "core/support/files.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <new>

#include "core/support/error.hpp"
#include "core/support/memory.hpp"

namespace tseed {
namespace {

constexpr mode_t kEveryoneMayWrite = 0666;

/// Calls `create` with new names beside `path` until one is free. Returns its result, negative on failure.
template <class Create>
int with_unused_name(const std::string& path, std::string& name, Create create) {
  static std::atomic<u32> serial{0};
  while (true) {
    std::string candidate =
        directory_of(path) + "/.tunnelseed-" + std::to_string(getpid()) + "-" + std::to_string(serial++) + ".tmp";
    const int result = create(candidate.c_str());
    if (result >= 0) name = std::move(candidate);
    if (result >= 0 || errno != EEXIST) return result;
  }
}

int create_exclusive(const char* path) { return open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, kEveryoneMayWrite); }

int create_nameless(const std::string& directory) {
  return open(directory.c_str(), O_RDWR | O_TMPFILE | O_CLOEXEC, kEveryoneMayWrite);
}

std::string follow_links(const std::string& path) {
  std::error_code failure;
  const std::filesystem::path resolved = std::filesystem::canonical(path, failure);
  return failure ? path : resolved.string();
}

}  // namespace

std::string directory_of(const std::string& path) {
  const std::size_t slash = path.rfind('/');
  return slash == std::string::npos ? "." : path.substr(0, std::max<std::size_t>(slash, 1));
}

File::~File() { close(descriptor_); }

File File::open_to_read(const std::string& path) {
  // Without O_NONBLOCK, opening a named pipe would wait for a writer.
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor < 0) throw_io_error(path, "open", errno);
  return {descriptor, path};
}

File File::create_scratch(const std::string& directory) {
  int descriptor = create_nameless(directory);
  if (descriptor < 0) {
    std::string name;
    descriptor = with_unused_name(directory + "/", name, create_exclusive);
    if (descriptor < 0) throw_io_error(directory, "create a temporary file", errno);
    unlink(name.c_str());
  }
  return {descriptor, "temporary file in " + directory};
}

void File::write_at(u64 offset, const void* data, u64 bytes) const {
  for (u64 done = 0; done < bytes;) {
    const ssize_t count =
        pwrite(descriptor_, static_cast<const char*>(data) + done, bytes - done, static_cast<off_t>(offset + done));
    if (count < 0 && errno != EINTR) throw_io_error(label_, "write", errno);
    done += std::max<ssize_t>(count, 0);
  }
}

void File::read_at(u64 offset, void* data, u64 bytes) const {
  for (u64 done = 0; done < bytes;) {
    const ssize_t count =
        pread(descriptor_, static_cast<char*>(data) + done, bytes - done, static_cast<off_t>(offset + done));
    if (count == 0) throw Error(Fault::kIo, label_ + ": the file shrank while it was being read");
    if (count < 0 && errno != EINTR) throw_io_error(label_, "read", errno);
    done += std::max<ssize_t>(count, 0);
  }
}

PendingFile::PendingFile(const std::string& path)
    : label_(path), destination_(follow_links(path)), file_(create(), path) {}

int PendingFile::create() {
  struct stat status{};
  if (stat(destination_.c_str(), &status) == 0 && !S_ISREG(status.st_mode)) {
    throw Error(Fault::kIo, label_ + ": cannot write an index there: it is not a regular file");
  }
  // A nameless file can be linked only through /proc, and not every file system offers one.
  int descriptor = access("/proc/self/fd", X_OK) == 0 ? create_nameless(directory_of(destination_)) : -1;
  if (descriptor < 0) descriptor = with_unused_name(destination_, temporary_path_, create_exclusive);
  if (descriptor < 0) throw_io_error(label_, "create", errno);
  return descriptor;
}

PendingFile::~PendingFile() {
  if (!temporary_path_.empty()) unlink(temporary_path_.c_str());
}

void PendingFile::commit() {
  if (fsync(file_.descriptor()) != 0) throw_io_error(label_, "write", errno);
  if (temporary_path_.empty()) {
    const std::string self = "/proc/self/fd/" + std::to_string(file_.descriptor());
    const auto link_as = [&](const char* name) {
      return linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW);
    };
    if (with_unused_name(destination_, temporary_path_, link_as) < 0) throw_io_error(label_, "create", errno);
  }
  if (std::rename(temporary_path_.c_str(), destination_.c_str()) != 0) throw_io_error(label_, "create", errno);
  temporary_path_.clear();
}

MappedFile::MappedFile(const std::string& path, bool private_copy) {
  const File file = File::open_to_read(path);
  struct stat status{};
  if (fstat(file.descriptor(), &status) != 0) throw_io_error(path, "read", errno);
  if (!S_ISREG(status.st_mode)) throw Error(Fault::kIo, path + ": cannot open as an index: it is not a regular file");
  const auto size = static_cast<u64>(status.st_size);
  if (size == 0) return;

  // Huge pages need an aligned address, so reserve extra and start inside the reservation.
  reserved_bytes_ = size + 2 * kHugePageBytes;
  reservation_ = mmap(nullptr, reserved_bytes_, private_copy ? PROT_READ | PROT_WRITE : PROT_NONE,
                      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (reservation_ == MAP_FAILED) throw_io_error(path, "map", errno);
  const auto address = reinterpret_cast<std::uintptr_t>(reservation_);
  u8* start = static_cast<u8*>(reservation_) + (round_up(address, kHugePageBytes) - address);
  try {
    if (!private_copy && mmap(start, size, PROT_READ, MAP_SHARED | MAP_FIXED, file.descriptor(), 0) == MAP_FAILED) {
      throw_io_error(path, "map", errno);
    }
    advise_huge_pages(start, size);
    if (private_copy) file.read_at(0, start, size);
  } catch (...) {
    munmap(reservation_, reserved_bytes_);
    throw;
  }
  bytes_ = {start, size};
}

MappedFile::~MappedFile() {
  if (reservation_ != nullptr) munmap(reservation_, reserved_bytes_);
}

}  // namespace tseed
