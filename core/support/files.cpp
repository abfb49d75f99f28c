#include "core/support/files.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <new>

#include "core/support/error.hpp"
#include "core/support/memory.hpp"

namespace tseed {
File::~File() { close(descriptor_); }

File File::open_to_read(const std::string& path) {
  // Without O_NONBLOCK, opening a named pipe would wait for a writer.
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor < 0) throw_io_error(path, "open", errno);
  return {descriptor, path};
}

File File::create_scratch(const std::string& directory) {
  const int descriptor = platform::create_scratch(directory);
  if (descriptor < 0) throw_io_error(directory, "create a temporary file", errno);
  return {descriptor, "temporary file in " + directory};
}

void File::write_at(u64 offset, const void* data, u64 bytes) const {
  if (!platform::write_at(descriptor_, offset, data, bytes)) throw_io_error(label_, "write", errno);
}

void File::read_at(u64 offset, void* data, u64 bytes) const {
  const i64 count = platform::read_at(descriptor_, offset, data, bytes);
  if (count < 0) throw_io_error(label_, "read", errno);
  if (static_cast<u64>(count) < bytes) throw Error(Fault::kIo, label_ + ": the file shrank while it was being read");
}

PendingFile::PendingFile(const std::string& path) : label_(path), replacement_(path), file_(create(), path) {}

int PendingFile::create() {
  struct stat status{};
  if (stat(label_.c_str(), &status) == 0 && !S_ISREG(status.st_mode)) {
    throw Error(Fault::kIo, label_ + ": cannot write an index there: it is not a regular file");
  }
  const int descriptor = replacement_.create();
  if (descriptor < 0) throw_io_error(label_, "create", errno);
  return descriptor;
}

void PendingFile::commit() {
  if (!replacement_.commit(file_.descriptor())) throw_io_error(label_, "write", errno);
}

MappedFile::MappedFile(const std::string& path, bool private_copy, const Workers& workers) {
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
    if (private_copy) {
      workers.run_ranges(nullptr, size, 4 * kHugePageBytes,
                         [&](u64 begin, u64 end) { file.read_at(begin, start + begin, end - begin); });
    }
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
