#pragma once

#include <span>
#include <string>

#include "core/platform/files.hpp"
#include "core/support/workers.hpp"

namespace tseed {

/// An open file. Failures name `label`, the path that the user knows it by.
class File {
 public:
  File(int descriptor, std::string label) : descriptor_(descriptor), label_(std::move(label)) {}
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  static File open_to_read(const std::string& path);
  /// A file with no name, so that nothing is left behind however the process ends.
  static File create_scratch(const std::string& directory);

  void write_at(u64 offset, const void* data, u64 bytes) const;
  void read_at(u64 offset, void* data, u64 bytes) const;
  [[nodiscard]] int descriptor() const { return descriptor_; }

 private:
  int descriptor_;
  std::string label_;
};

/// A file that takes its name only when whole. Until commit() an older file of that name is untouched.
class PendingFile {
 public:
  explicit PendingFile(const std::string& path);

  [[nodiscard]] const File& file() const { return file_; }
  void commit();

 private:
  int create();

  std::string label_;
  platform::Replacement replacement_;
  File file_;
};

/// A whole regular file in read-only memory.
class MappedFile {
 public:
  /// With `private_copy` the bytes are read into huge pages instead of being shared with other processes.
  MappedFile(const std::string& path, bool private_copy, const Workers& workers);
  MappedFile(const MappedFile&) = delete;
  MappedFile& operator=(const MappedFile&) = delete;
  ~MappedFile();

  [[nodiscard]] std::span<const u8> bytes() const { return bytes_; }

 private:
  void* reservation_ = nullptr;
  u64 reserved_bytes_ = 0;
  std::span<const u8> bytes_;
};

}  // namespace tseed
