#pragma once

#include <mutex>
#include <optional>

#include "core/index/text_rows.hpp"
#include "core/migration/format_1.hpp"

namespace tseed {

/// An index of any released format, ready to search. The file's bytes must outlive it.
class OpenIndex {
 public:
  OpenIndex(std::span<const u8> file, bool check_sections, const Workers& workers);

  [[nodiscard]] const Index& index() const { return index_; }
  [[nodiscard]] const Sections& sections() const { return image_.sections(); }
  [[nodiscard]] u32 stored_version() const { return stored_version_; }
  [[nodiscard]] const StoredFacts& stored_facts() const { return facts_; }

  /// What it takes in memory if all of it is read.
  [[nodiscard]] u64 memory_bytes() const;

  /// An index of format 1 has none, so the first call walks its whole text.
  [[nodiscard]] const TextRows& text_rows(const Workers& workers) const;
  /// Writes it in the current format.
  void write(const File& file, const Workers& workers) const;

 private:
  const Sections& load(std::span<const u8> file, bool check_sections, const Workers& workers);

  u32 stored_version_ = 0;
  StoredFacts facts_;
  /// It borrows all that the file has in the current format.
  mutable IndexImage image_;
  Index index_;
  u64 file_bytes_;
  mutable std::mutex text_rows_lock_;
  mutable std::optional<TextRows> text_rows_;
};

}  // namespace tseed
