#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "adapters/common/text_output.hpp"

namespace tseed::app {

/// Where --stats goes, if it was given. It is opened before the work, so that a long run fails early.
class StatsFile {
 public:
  StatsFile(const std::string& path, const std::string& output, const std::vector<std::string>& inputs) {
    if (path.empty()) return;
    refuse_overwriting(path, inputs);
    const auto absolute = [](const std::string& name) { return std::filesystem::absolute(name).lexically_normal(); };
    if (absolute(path) == absolute(output) && output != "-" && !output.starts_with("/dev/"))
      throw UsageError("--stats and -o name the same file");
    file_.emplace(path);
  }

  /// Takes the members of a JSON object, each with a comma after it.
  void write(const std::string& members, double seconds) {
    if (!file_) return;
    file_->write("{\n" + members + "  \"kernels\": \"" + tseed_kernels() +
                 "\",\n  \"seconds\": " + std::to_string(seconds) + "\n}\n");
    file_->commit();
  }

 private:
  std::optional<TextOutput> file_;
};

}  // namespace tseed::app
