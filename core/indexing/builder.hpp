#pragma once

#include <memory>
#include <optional>

#include "core/indexing/bwt_source.hpp"
#include "core/indexing/catalog_builder.hpp"
#include "core/indexing/map_builder.hpp"

namespace tseed {

/// Builds an index from sequences that it sees once each, the reference's first.
class Builder {
 public:
  /// Tries its paths at once, so that one that cannot be written fails before the work.
  Builder(const std::string& path, BuildOptions options, Workers::Observer observer = {});

  void add(const SequenceLabel& label, std::span<const u8> letters, Encoding encoding);

  /// Renamed and omitted sequences so far, in a line for each kind.
  [[nodiscard]] std::vector<std::string> warnings() const { return catalog_.warnings(); }

  /// Writes the index and gives it its name. Call once.
  void finish();

 private:
  void end_reference();
  void flush_collection();
  void build_from_runs();

  BuildOptions options_;
  Workers workers_;
  std::string path_;
  RunStore runs_;
  IndexImage image_;
  CatalogBuilder catalog_;
  MapBuilder map_;
  std::unique_ptr<BwtSource> bwt_;
  /// Forward text that is not parsed yet, from a separator to a separator.
  std::string batch_{kSeparator};
  bool has_reference_ = false;
};

}  // namespace tseed
