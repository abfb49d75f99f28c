#pragma once

#include "core/panel/panel_file.hpp"
#include "core/panel/text_reader.hpp"
#include "core/support/files.hpp"

namespace tseed {

/// An index's panel, from its file if that is sound, and otherwise worked out and then saved there.
class OpenPanel {
 public:
  /// With an empty path nothing is read or saved. Throws Fault::kData if the index has no haplotypes.
  OpenPanel(const TextReader& text, u64 index_checksum, const std::string& path, const Workers& workers);

  [[nodiscard]] const Panel& panel() const { return panel_; }
  [[nodiscard]] u64 bytes() const { return bytes_.size(); }
  [[nodiscard]] bool was_built() const { return !file_; }
  /// Empty unless it was built and could not be saved.
  [[nodiscard]] const std::string& why_unsaved() const { return why_unsaved_; }

 private:
  void save(const std::string& path);

  std::optional<MappedFile> file_;
  PackedVector built_;
  std::span<const u8> bytes_;
  Panel panel_;
  std::string why_unsaved_;
};

}  // namespace tseed
