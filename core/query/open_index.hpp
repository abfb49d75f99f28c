#pragma once

#include "core/index/index.hpp"
#include "core/migration/format_1.hpp"

namespace tseed {

/// An index of any released format, ready to search. The file's bytes must outlive it.
class OpenIndex {
 public:
  OpenIndex(std::span<const u8> file, bool check_sections, const Workers& workers);

  [[nodiscard]] const Index& index() const { return index_; }
  [[nodiscard]] u32 stored_version() const { return stored_version_; }
  [[nodiscard]] const StoredFacts& stored_facts() const { return facts_; }

 private:
  const Sections& load(std::span<const u8> file, bool check_sections, const Workers& workers);

  u32 stored_version_ = 0;
  StoredFacts facts_;
  /// It borrows all that the file has in the current format.
  IndexImage image_;
  Index index_;
};

}  // namespace tseed
