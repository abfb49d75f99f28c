#include "core/panel/open_panel.hpp"

#include <filesystem>

#include "core/panel/panel_builder.hpp"

namespace tseed {

OpenPanel::OpenPanel(const TextReader& text, u64 index_checksum, const std::string& path, const Workers& workers) {
  if (text.index.parameters.text_length == text.index.parameters.reference_length)
    throw Error(Fault::kData,
                "the index has no haplotypes besides the reference, so there is nothing to impute from; build it with "
                "a collection");
  if (std::error_code ignored; std::filesystem::exists(path, ignored) && !std::filesystem::is_empty(path, ignored)) {
    try {
      bytes_ = file_.emplace(path, false, workers).bytes();
      if (const std::optional<Panel> stored = panel_in(bytes_, index_checksum)) {
        panel_ = *stored;
        return;
      }
      if (!starts_as_panel(bytes_)) why_unsaved_ = path + ": this is some other file, and is left as it is";
    } catch (const Error& error) {
      why_unsaved_ = error.what();
    }
    file_.reset();
  }
  built_ = build_panel(text, index_checksum, workers);
  bytes_ = {built_.data<u8>(), built_.view().size()};
  panel_ = panel_in(bytes_, index_checksum).value_or(Panel{});
  if (!path.empty() && why_unsaved_.empty()) save(path);
}

void OpenPanel::save(const std::string& path) {
  try {
    PendingFile output(path);
    output.file().write_at(0, bytes_.data(), bytes_.size());
    output.commit();
  } catch (const Error& error) {
    why_unsaved_ = error.what();
  }
}

}  // namespace tseed
