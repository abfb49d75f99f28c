#pragma once

#include "core/indexing/input/naming.hpp"
#include "core/indexing/tools/spool.hpp"
#include "core/support/bases.hpp"

namespace tseed {

/// ALT contigs come among the reference's sequences, but belong after them all. They wait here, on disk.
class AltContigs {
 public:
  explicit AltContigs(const std::string& directory) : letters_(directory) {}

  [[nodiscard]] u64 size() const { return contigs_.size(); }

  void add(const SequenceLabel& label, u64 rank, std::span<const u8> letters, Encoding encoding) {
    contigs_.push_back({std::string(label.name), std::string(label.source), rank, letters.size(), encoding});
    letters_.append(letters);
  }

  /// Calls visit(label, letters, encoding) for each.
  template <class Visit>
  void for_each(Visit visit) const {
    std::vector<u8> letters;
    u64 first = 0;
    for (const Contig& contig : contigs_) {
      letters.resize(contig.length);
      letters_.read(std::exchange(first, first + contig.length), letters);
      visit(SequenceLabel{contig.name, contig.source, {}, false, contig.rank}, letters, contig.encoding);
    }
  }

 private:
  struct Contig {
    std::string name;
    std::string source;
    u64 rank;
    u64 length;
    Encoding encoding;
  };

  std::vector<Contig> contigs_;
  Spool<u8> letters_;
};

}  // namespace tseed
