#pragma once

#include <algorithm>
#include <map>
#include <optional>

#include "adapters/common/scratch_file.hpp"
#include "adapters/sequences/letter_kernels.hpp"

namespace tseed::app {

/// The reference's letters as the user gave them, kept on disk for any VCF that may follow, even from a pipe.
class ReferenceStore {
 public:
  struct Contig {
    std::string_view name;
    std::uint64_t start;
    std::uint64_t length;
  };

  explicit ReferenceStore(const std::string& directory) : file_(directory) {}

  /// Of two with one name, the first counts, as it is the one that keeps the name in the index.
  void add(std::string_view name, std::string_view bases) {
    const auto [entry, is_new] = contigs_.try_emplace(std::string(name));
    if (is_new) entry->second = {entry->first, file_.append(bases), bases.size()};
  }

  /// Null if there is none.
  [[nodiscard]] const Contig* find(std::string_view name) const {
    const auto entry = contigs_.find(name);
    return entry == contigs_.end() ? nullptr : &entry->second;
  }

  /// Valid until another contig is asked for.
  std::string_view bases_of(const Contig& contig) {
    if (loaded_ != &contig) file_.load(contig.start, contig.length, bases_);
    loaded_ = &contig;
    return bases_.view();
  }

  /// Whether a contig is these bases, or has them from `start` on. Graphs have N for every other letter.
  bool has(std::string_view name, std::optional<std::uint64_t> start, std::string_view bases) {
    const Contig* contig = find(name);
    const std::uint64_t offset = start.value_or(0);
    if (contig == nullptr || offset > contig->length || bases.size() > contig->length - offset) return false;
    if (!start && bases.size() < contig->length) return false;
    const auto is_same = [](char a, char b) { return a == b || base_or_n(a) == base_or_n(b); };
    constexpr std::uint64_t kPiece = 1 << 16;
    ByteBuffer own;
    for (std::uint64_t done = 0; done < bases.size(); done += kPiece) {
      const std::string_view piece = bases.substr(done, kPiece);
      if (!std::ranges::equal(piece, file_.load(contig->start + offset + done, piece.size(), own), is_same))
        return false;
    }
    return true;
  }

  void free_memory() {
    loaded_ = nullptr;
    bases_ = {};
  }

 private:
  ScratchFile file_;
  std::map<std::string, Contig, std::less<>> contigs_;
  const Contig* loaded_ = nullptr;
  ByteBuffer bases_;
};

}  // namespace tseed::app
