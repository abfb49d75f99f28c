#include "core/panel/panel_builder.hpp"

#include "core/panel/allele_collector.hpp"
#include "core/panel/panel_file.hpp"

namespace tseed {
namespace {

/// Short enough that most alleles have one variant, so that a mosaic can take each variant or leave it.
constexpr i64 kBinBases = 256;
constexpr i64 kBinsInTask = 2048;
constexpr i64 kLongestLooseAllele = i64{1} << 16;

u32 as_panel_number(u64 number) {
  if (number >= TextSpan::kBlank) throw Error(Fault::kLimit, "the panel has over the limit of 2^32 alleles or markers");
  return static_cast<u32>(number);
}

class PanelBuilder {
 public:
  PanelBuilder(const TextReader& text, const Workers& workers)
      : text_(text), catalog_(text.index.catalog), workers_(workers) {}

  PackedVector build(u64 index_checksum) {
    cut_bins();
    lay_tracks();
    collect_all_alleles();
    release(courses_);
    place_markers_in_bins();
    place_markers_in_loose_text();
    list_sites();
    PackedVector packed(pieces_.size(), bits_for(std::ranges::max(pieces_)));
    for (u64 i = 0; i < pieces_.size(); ++i) packed.set(i, pieces_[i]);
    release(pieces_);
    Panel panel = view();
    panel.pieces = packed.view();
    return panel_image(panel, index_checksum);
  }

 private:
  /// The records of some alleles, with offsets that count from the first.
  struct Records {
    std::vector<u8> bytes;
    std::vector<u64> starts;
  };

  [[nodiscard]] Panel view() const {
    return {bins_, spans_, fragment_tracks_, tracks_, alleles_, records_, markers_, sites_, {}};
  }

  void cut_bins() {
    for (u64 number = 0; number < text_.index.parameters.fragments; ++number) {
      const Catalog::Fragment fragment = catalog_.fragment(number);
      if (2 * static_cast<i64>(fragment.start) >= catalog_.reference_length()) break;
      const auto first = static_cast<i64>(bins_.size());
      for (u64 at = fragment.start; at < fragment.end; at += kBinBases)
        bins_.push_back({static_cast<i64>(at), static_cast<u32>(std::min<u64>(kBinBases, fragment.end - at)), 0});
      for (i64 bin = first; bin < std::ssize(bins_); bin += kBinsInTask)
        tasks_.push_back({bin, std::min<i64>(bin + kBinsInTask, std::ssize(bins_))});
    }
    bins_.push_back({catalog_.reference_length(), 0, 0});
  }

  void lay_tracks() {
    std::vector<std::vector<TrackCourse>> found(text_.index.parameters.fragments);
    workers_.run("laying haplotypes along the reference", found.size(),
                 [&](u64 number) { found[number] = find_tracks(text_.index, catalog_.fragment(number)); });
    for (std::vector<TrackCourse>& some : found) std::ranges::move(some, std::back_inserter(courses_));
    // The reference's own comes first, since its fragments do.
    std::ranges::stable_sort(courses_, {}, [](const TrackCourse& course) { return course.target().begin; });
    const Panel panel = view();
    u64 pieces = 0;
    for (const TrackCourse& course : courses_) {
      if (course.own() == course.target()) fragment_tracks_.push_back(as_panel_number(tracks_.size()));
      tracks_.push_back({pieces, panel.bin_from(course.target().begin), panel.bin_from(course.target().end - 1) + 1,
                         course.genome, course.is_reversed ? 1U : 0U});
      pieces += tracks_.back().end_bin - tracks_.back().first_bin;
    }
    fragment_tracks_.push_back(as_panel_number(tracks_.size()));
    pieces_.resize(pieces);
  }

  /// Until the markers are placed, an allele's record has its variants and then the bases that follow it.
  void collect_all_alleles() {
    struct Piece {
      CollectedAlleles collected;
      std::vector<ChosenMarker> markers;
    };
    Panel laid;
    laid.bins = bins_;
    laid.tracks = tracks_;
    laid.fragment_tracks = fragment_tracks_;
    std::vector<u32> first_alleles;
    const auto make = [&](u64 task, Piece& piece) {
      piece.collected = collect_alleles(text_, laid, courses_, tasks_[task], pieces_);
      MarkerChooser chooser(text_.index);
      for (std::vector<SpelledAllele>& alleles : piece.collected.alleles) {
        chooser.offer_bin(alleles);
        for (SpelledAllele& allele : alleles) {
          append_varint(allele.codes.size() - allele.facts.length, allele.variants);
          allele.variants.insert(allele.variants.end(), allele.codes.begin() + allele.facts.length, allele.codes.end());
          release(allele.codes);
        }
      }
      piece.markers = chooser.choose();
    };
    workers_.run_in_order<Piece>("collecting alleles", tasks_.size(), 4, make, [&](const Piece& piece) {
      for (const std::vector<SpelledAllele>& alleles : piece.collected.alleles) {
        first_alleles.push_back(as_panel_number(alleles_.size()));
        for (const SpelledAllele& allele : alleles) {
          alleles_.emplace_back(allele.facts).record = early_records_.size();
          early_records_.insert(early_records_.end(), allele.variants.begin(), allele.variants.end());
        }
      }
      track_spans_.insert(track_spans_.end(), piece.collected.spans.begin(), piece.collected.spans.end());
      for (const ChosenMarker& marker : piece.markers) {
        if (marker_numbers_.add(marker.kmer) == as_panel_number(chosen_.size())) chosen_.push_back(marker);
      }
    });
    first_alleles.push_back(as_panel_number(alleles_.size()));
    for (u64 bin = 0; bin < bins_.size(); ++bin) bins_[bin].first_allele = first_alleles[bin];
  }

  /// Starts a record. Returns whether it has any marker.
  bool append_markers(std::span<const u8> codes, Records& records) const {
    std::vector<PlacedMarker> found(1);
    for_each_kmer(codes, [&](i64 offset, u64 kmer) {
      if (const u32 marker = marker_numbers_.find(kmer); marker != KmerNumbers::kAbsent)
        found.push_back({offset, marker});
    });
    records.starts.push_back(records.bytes.size());
    append_varint(found.size() - 1, records.bytes);
    for (u64 i = 1; i < found.size(); ++i) found[i].append_after(found[i - 1], records.bytes);
    return found.size() > 1;
  }

  void append_record(const Bin& bin, const BinAllele& allele, std::vector<u8>& codes, Records& records) const {
    const u8* const variants = &early_records_[allele.record];
    codes.clear();
    i64 done = 0;
    const u8* const variants_end = take_variants(variants, [&](const BinVariant& variant) {
      text_.append_reference(Range{std::exchange(done, variant.removed.end), variant.removed.begin} + bin.start, codes);
      text_.append_inserted(variant, codes);
    });
    text_.append_reference(Range{done, bin.length} + bin.start, codes);
    const u8* following = variants_end;
    const u64 count = take_varint(following);
    codes.insert(codes.end(), following, following + count);
    append_markers(codes, records);
    records.bytes.insert(records.bytes.end(), variants, variants_end);
  }

  void place_markers_in_bins() {
    const Panel panel = view();
    const auto make = [&](u64 task, Records& records) {
      records = {};
      std::vector<u8> codes;
      for (i64 bin = tasks_[task].begin; bin < tasks_[task].end; ++bin) {
        for (const BinAllele& allele : panel.alleles_of(bin)) append_record(bins_[bin], allele, codes, records);
      }
    };
    u64 done = 0;
    workers_.run_in_order<Records>("placing markers", tasks_.size(), 4, make, [&](const Records& records) {
      for (const u64 start : records.starts) alleles_[done++].record = records_.size() + start;
      records_.insert(records_.end(), records.bytes.begin(), records.bytes.end());
    });
    release(early_records_);
  }

  /// Makes the spans. Those of k-mers that lie on no track are loose so far.
  void cut_loose_text() {
    std::ranges::sort(track_spans_, {}, [](const CollectedAlleles::Span& span) { return span.starts.begin; });
    auto next = track_spans_.begin();
    for (u64 number = 0; number < text_.index.parameters.fragments; ++number) {
      const Catalog::Fragment fragment = catalog_.fragment(number);
      const i64 end = static_cast<i64>(fragment.end) - kMarkerLength + 1;
      auto at = static_cast<i64>(fragment.start);
      while (at < end) {
        const i64 next_start = next == track_spans_.end() ? end : next->starts.begin;
        spans_.push_back(at == next_start ? TextSpan{at, next->track, next->first_bin}
                                          : TextSpan{at, TextSpan::kLoose, 0});
        at = at == next_start ? next++->starts.end : std::min({end, next_start, at + kLongestLooseAllele});
      }
      spans_.push_back({at, TextSpan::kBlank, 0});
    }
    release(track_spans_);
  }

  void place_markers_in_loose_text() {
    cut_loose_text();
    std::vector<u64> loose;
    for (u64 number = 0; number < spans_.size(); ++number) {
      if (spans_[number].track == TextSpan::kLoose) loose.push_back(number);
    }
    const auto length_of = [&](u64 span) { return spans_[span + 1].start - spans_[span].start; };
    const auto make = [&](u64 task, Records& records) {
      std::vector<u8> codes(length_of(loose[task]) + kMarkerLength - 1);
      text_.copy(spans_[loose[task]].start, codes);
      records = {};
      if (!append_markers(codes, records)) records = {};
    };
    auto next = loose.begin();
    workers_.run_in_order<Records>(
        "placing markers off the reference", loose.size(), 64, make, [&](const Records& records) {
          const u64 number = *next++;
          spans_[number].track = records.bytes.empty() ? TextSpan::kBlank : TextSpan::kLoose;
          if (records.bytes.empty()) return;
          spans_[number].number = as_panel_number(alleles_.size());
          alleles_.push_back({records_.size(), static_cast<u32>(length_of(number)), 0, 0, 0});
          records_.insert(records_.end(), records.bytes.begin(), records.bytes.end());
        });
  }

  void list_sites() {
    const Panel panel = view();
    const auto for_each_site = [&](auto visit) {
      for (u32 bin = 0; bin < panel.bin_count(); ++bin) {
        const std::span<const BinAllele> alleles = panel.alleles_of(bin);
        for (u32 allele = 0; allele < alleles.size(); ++allele)
          panel.for_each_marker(alleles[allele], [&](i64, u32 marker) {
            visit(MarkerSite{marker, bin, allele}, alleles[allele].carriers);
          });
      }
    };
    markers_.resize(chosen_.size());
    std::vector<u32> last_bins(chosen_.size(), ~u32{0});
    for_each_site([&](const MarkerSite& site, u64 carriers) {
      const u32 last = std::exchange(last_bins[site.marker], site.bin);
      if (last < site.bin) markers_[site.marker].is_shared = 1;
      chosen_[site.marker].occurrences -= std::min(carriers, chosen_[site.marker].occurrences);
    });
    for (u64 marker = 0; marker < chosen_.size(); ++marker) {
      const u64 strays = divide_up(MarkerFacts::kAllHaplotypes * chosen_[marker].occurrences, chosen_[marker].tracks);
      markers_[marker].strays = std::min<u64>(strays, MarkerFacts::kAllHaplotypes);
    }
    for_each_site([&](const MarkerSite& site, u64 /*carriers*/) {
      if (markers_[site.marker].is_shared != 0) sites_.push_back(site);
    });
    workers_.sort("listing paralogs", sites_, std::less());
  }

  const TextReader& text_;
  const Catalog& catalog_;
  const Workers& workers_;
  /// Bins of one fragment.
  std::vector<Range> tasks_;
  std::vector<TrackCourse> courses_;
  std::vector<CollectedAlleles::Span> track_spans_;
  std::vector<u8> early_records_;
  KmerNumbers marker_numbers_;
  std::vector<ChosenMarker> chosen_;

  std::vector<Bin> bins_;
  std::vector<TextSpan> spans_;
  std::vector<u32> fragment_tracks_;
  std::vector<Track> tracks_;
  std::vector<BinAllele> alleles_;
  std::vector<u8> records_;
  std::vector<MarkerFacts> markers_;
  std::vector<MarkerSite> sites_;
  std::vector<u16> pieces_;
};

}  // namespace

PackedVector build_panel(const TextReader& text, u64 index_checksum, const Workers& workers) {
  return PanelBuilder(text, workers).build(index_checksum);
}

}  // namespace tseed
