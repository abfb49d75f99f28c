#pragma once

#include <functional>

#include "adapters/collections/reference_store.hpp"

namespace tseed::app {

/// How one haplotype differs from the reference. A VCF gives all its haplotypes a site at a time, and an index takes
/// them one at a time, so the edits wait on disk, in chunks that are linked from the last to the first.
class EditLog {
 public:
  /// What the logs of one file share.
  struct Shelf {
    Shelf(const std::string& directory, std::size_t logs);

    ScratchFile file;
    std::size_t chunk_bytes;
    std::vector<const ReferenceStore::Contig*> contigs;
  };

  /// Replaces the reference's bases [begin, end).
  struct AlleleEdit {
    std::uint64_t begin = 0;
    std::uint64_t end = 0;
    std::string_view bases;
    /// An indel that keeps its first base, which another edit may therefore have changed.
    bool has_padding_base = false;
  };

  /// The edits that follow are on the shelf's last contig.
  void start_contig(Shelf& shelf);
  [[nodiscard]] bool is_on_last_contig(const Shelf& shelf) const { return contigs_seen_ == shelf.contigs.size(); }

  /// Edits come in order of their begin. Of two that overlap the first wins, as in `bcftools consensus`: but an indel
  /// may take the last base of anything but an insertion as its padding base.
  void add(Shelf& shelf, AlleleEdit edit);

  /// The haplotype's bases on this contig, up to the end of the last edit.
  [[nodiscard]] std::uint64_t length() const { return length_; }

  /// Gives the haplotype's bases for each contig that it has started, and frees the log's memory.
  void spell(Shelf& shelf, ReferenceStore& reference, ByteBuffer& bases,
             const std::function<void(std::string_view contig)>& take);

 private:
  struct Chunk {
    std::uint64_t start = 0;
    std::uint64_t bytes = 0;
  };

  void shelve_if_full(Shelf& shelf);
  std::string take_all(Shelf& shelf);

  std::string waiting_;
  Chunk last_chunk_;
  std::uint64_t shelved_bytes_ = 0;
  std::size_t contigs_seen_ = 0;
  /// The end of the last edit on this contig.
  std::uint64_t edited_to_ = 0;
  std::uint64_t length_ = 0;
  bool follows_insertion_ = false;
};

}  // namespace tseed::app
