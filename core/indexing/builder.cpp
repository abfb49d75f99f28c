#include "core/indexing/builder.hpp"

#include <filesystem>

#include "core/indexing/sections/stages.hpp"
#include "core/writing/note_writer.hpp"

namespace tseed {
namespace {

/// A limit that is advised has this to spare, since the next process may start with more than this one did.
constexpr u64 kStartingSlack = u64{2} << 20;

BuildOptions checked(BuildOptions options) {
  options.check();
  return options;
}

/// The trial file is not kept: where it needs a name, a killed build would leave it behind.
std::string writable(const std::string& path) {
  const PendingFile trial(path);
  return path;
}

/// So that the host may change its directory during the build.
std::string absolute_path(const std::string& path) { return std::filesystem::absolute(path).string(); }

}  // namespace

Builder::Collected::Collected(const BuildOptions& options, const Means& means)
    : bwt(options.plain_suffix_sort ? make_plain_bwt_source() : make_parsing_bwt_source(options, means)) {}

Builder::Builder(const std::string& path, BuildOptions options, Workers::Observer observer, Warn warn)
    : options_(checked(std::move(options))),
      means_{
          Workers(options_.threads, std::move(observer)),
          absolute_path(options_.scratch_directory.empty() ? platform::directory_of(path) : options_.scratch_directory),
          MemoryBudget(options_.max_memory, options_.largest_buffer)},
      warn_(std::move(warn)),
      path_(absolute_path(options_.only_estimates ? path : writable(path))),
      disks_(means_.scratch_directory, platform::directory_of(path_)),
      resident_before_(MemoryBudget::resident_bytes()),
      census_(options_),
      collected_(options_.only_estimates ? nullptr : std::make_unique<Collected>(options_, means_)) {}

void Builder::add(const SequenceLabel& label, std::span<const u8> letters, Encoding encoding) {
  if (!label.is_reference) end_reference();
  if (collected_) collected_->catalog.check(label, letters.size());
  reference_sequences_ += label.is_reference ? 1 : 0;
  census_.add_sequence(letters.size(), label.name.size());
  if (letters.size() > checked_length_ + checked_length_ / 32) {
    checked_length_ = letters.size();
    check_means(needs());
  }
  const u64 waiting = has_reference_ && known_map_ == nullptr ? waiting_letters_ : 0;
  if (batch_.size() > waiting + 1 && letters.size() >= options_.batch_bases) flush();
  if (has_reference_ && batch_.size() == 1 && waiting + checked_length_ > options_.batch_bases)
    fit_batch(waiting + checked_length_);
  const std::size_t start = batch_.size();
  const SequenceShape shape = append_fragments(letters, encoding, batch_);
  if (collected_ && !collected_->catalog.add(label, shape, std::string_view(batch_).substr(start)))
    batch_.resize(start);
  if (!label.is_reference && batch_.size() > start)
    batch_sequences_.push_back({static_cast<i64>(start), std::ssize(batch_) - 1});
  if (batch_.size() >= std::max(options_.batch_bases, waiting)) flush();
}

/// Growing by steps would hold the letters twice, and what a larger batch has touched would stay resident.
void Builder::fit_batch(u64 letters) {
  if (batch_.capacity() >= letters && batch_.capacity() <= letters + letters / 4) return;
  batch_.shrink_to_fit();
  batch_.reserve(letters + letters / 8);
}

void Builder::add_alt(const SequenceLabel& label, std::span<const u8> letters, Encoding encoding) {
  if (has_reference_) throw Error(Fault::kArgument, "every ALT contig must be added before the collection");
  if (collected_) collected_->catalog.check(label, letters.size());
  if (!alts_) alts_.emplace(means_.scratch_directory);
  alts_->add(label, reference_sequences_ + alts_->size(), letters, encoding);
}

void Builder::add_index(const Index& index, const TextRows& text, u64 mapped_bytes) {
  if (has_reference_ || alts_ || reference_sequences_ > 0) {
    throw Error(Fault::kArgument, "an index must be added before any sequence");
  }
  census_.add_mapped_file(mapped_bytes);
  known_map_ = index.parameters.is_map_aligned != 0 ? &index.map : nullptr;
  std::vector<u8> letters;
  const u64 dictionary_size = index.parameters.reference_sequences + index.catalog.alt_count();
  for (u64 rank = 0; rank < index.parameters.sequences; ++rank) {
    const u64 sequence = rank < dictionary_size ? index.catalog.dictionary_sequence(rank) : rank;
    letters.resize(index.catalog.sequence_length(sequence));
    // A piece has enough known rows to keep a thread's walks side by side.
    const u64 piece = std::max(32 * text.spacing(), u64{1} << 18);
    means_.workers.run_ranges(nullptr, letters.size(), piece, [&](u64 begin, u64 end) {
      const std::span<u8> part = std::span(letters).subspan(begin, end - begin);
      text.copy(index, sequence, begin, part);
      index.catalog.spell(sequence, begin, part);
    });
    const SequenceLabel label{.name = index.catalog.sequence_name(sequence),
                              .source = SequenceLabel::kOlderIndex,
                              .genome = index.catalog.genome_name(index.catalog.genome_of(sequence)),
                              .is_reference = sequence < index.parameters.reference_sequences};
    if (rank < dictionary_size && !label.is_reference) {
      add_alt(label, letters, Encoding::kAscii);
    } else {
      add(label, letters, Encoding::kAscii);
    }
  }
  end_reference();
  flush();
  known_map_ = nullptr;
}

/// Files on a tmpfs count as memory. Estimates may fall as more is read, but a limit must pass every check.
Needs Builder::needs() {
  Needs needs = forecast_needs(census_.contents(), options_, resident_before_, means_.memory.limit());
  if (disks_.bytes_in_memory(needs) > 0) needs.waiting_letters = 0;
  needs.least_memory = least_memory_ = std::max(least_memory_, needs.least_memory + disks_.bytes_in_memory(needs));
  return needs;
}

/// For the input so far, before more of it is kept or written.
void Builder::check_means(const Needs& so_far) {
  checked_letters_ = census_.letters();
  if (!collected_) return;
  waiting_letters_ = so_far.waiting_letters;
  const u64 written = collected_->bwt->scratch_bytes();
  try {
    disks_.require(so_far, written);
    if (so_far.least_memory <= means_.memory.limit()) return;
    if (warn_) warn_("the memory limit is too low; the rest of the input is read only to find one that will do");
  } catch (const Error&) {
    disk_refusal_ = std::current_exception();
    if (warn_) warn_("the disk is too small; the rest of the input is read only to find how much is needed");
  }
  collected_.reset();
  waiting_letters_ = 0;
}

void Builder::end_reference() {
  if (has_reference_) return;
  flush();
  has_reference_ = true;
  if (collected_) store_reference();
  if (alts_) alts_->for_each([&](const auto&... contig) { add(contig...); });
  alts_.reset();
}

void Builder::store_reference() {
  if (collected_->catalog.forward_length() == 1) throw Error(Fault::kData, "the reference has no A, C, G or T");
  IndexImage& image = collected_->image;
  collected_->catalog.store(image);
  Parameters& parameters = image.parameters();
  parameters.reference_length = parameters.text_length;
  collected_->reference.store(image);
  start_notes(image);
}

void Builder::flush() {
  if (batch_.size() == 1) return;
  means_.workers.report("reading sequences", census_.letters(), 0);
  // So that the phrases of two batches are never held at once.
  if (collected_) collected_->bwt->settle();
  Phrases phrases(batch_, options_.phrase_spacing, means_.workers);
  // What mapping a batch needs follows from the reference and the longest sequence, which have been checked.
  std::future<void> counting = means_.workers.start([&] { census_.add_phrases(phrases, !has_reference_); });
  if (collected_) map_batch(phrases.bases());
  counting.get();
  // The needs grow no faster than the letters, and have this much to spare.
  if (census_.letters() > checked_letters_ + checked_letters_ / 32) check_means(needs());
  if (collected_) collected_->bwt->add_text(std::move(phrases), batch_offset(), !has_reference_, collected_->map);
  batch_.resize(1);
  batch_sequences_.clear();
}

void Builder::map_batch(PackedBases bases) {
  const u64 offset = batch_offset();
  MapBuilder& map = collected_->map;
  if (!has_reference_) {
    collected_->reference.add(bases, batch_.size());
    map.add_reference(batch_, offset);
  } else if (known_map_ != nullptr) {
    map.copy(*known_map_, offset, offset + batch_.size() - 1);
  } else {
    map.add_collection(batch_, batch_sequences_, offset, collected_->image.sections(), means_.workers);
  }
  if (has_reference_) map.note_variants(batch_, bases, offset, collected_->image);
}

Needs Builder::read_to_end() {
  end_reference();
  flush();
  release(batch_);
  if (census_.letters() == 0) throw Error(Fault::kData, "the reference has no A, C, G or T");
  return needs();
}

Needs Builder::estimate() {
  Needs found = read_to_end();
  found.least_memory += kStartingSlack;
  return found;
}

void Builder::finish() {
  if (options_.only_estimates) throw Error(Fault::kArgument, "a builder that only estimates cannot finish");
  const Needs all = read_to_end();
  check_means(all);
  if (!collected_) {
    disks_.require(all, 0);
    // The disk was too small at the time, even if it has room by now.
    if (disk_refusal_) std::rethrow_exception(disk_refusal_);
    means_.memory.refuse(all.least_memory + kStartingSlack);
  }
  means_.memory.set_aside(disks_.bytes_in_memory(all));
  for (const std::string& warning : collected_->catalog.warnings()) {
    if (warn_) warn_(warning);
  }

  IndexImage& image = collected_->image;
  collected_->catalog.store(image);
  collected_->catalog = {};
  collected_->map.store(image);
  options_.choose_for_lengths(image.parameters());
  auto runs = std::make_unique<RunStore>(means_.scratch_directory, image.parameters(),
                                         options_.break_thinning(image.parameters()));
  collected_->bwt->write_rows(ReferenceMap(image.sections()), *runs);
  collected_->bwt.reset();

  PendingFile output(path_);
  build_from_runs(std::move(runs), options_, image, output.file(), means_);
  output.commit();
}

}  // namespace tseed
