#include "core/indexing/builder.hpp"

#include "core/index/index_file.hpp"
#include "core/indexing/stages.hpp"
#include "core/writing/parameter_choice.hpp"

namespace tseed {
namespace {

BuildOptions checked(BuildOptions options) {
  options.check();
  return options;
}

/// The trial file is not kept: where it needs a name, a killed build would leave it behind.
std::string writable(const std::string& path) {
  const PendingFile trial(path);
  return path;
}

}  // namespace

Builder::Builder(const std::string& path, BuildOptions options, Workers::Observer observer)
    : options_(checked(std::move(options))),
      workers_(options_.threads, std::move(observer)),
      path_(writable(path)),
      runs_(options_.scratch_directory.empty() ? directory_of(path) : options_.scratch_directory),
      bwt_(options_.plain_suffix_sort ? make_plain_bwt_source() : make_parsing_bwt_source(options_, workers_)) {}

void Builder::add(const SequenceLabel& label, std::span<const u8> letters, Encoding encoding) {
  catalog_.check(label, letters.size());
  if (!label.is_reference) end_reference();
  const std::size_t start = batch_.size();
  const SequenceShape shape = append_fragments(letters, encoding, batch_);
  if (!catalog_.add(label, shape, std::string_view(batch_).substr(start))) batch_.resize(start);
  if (!label.is_reference && batch_.size() >= options_.batch_bases) flush_collection();
}

void Builder::end_reference() {
  if (has_reference_) return;
  if (batch_.size() == 1) throw Error(Fault::kData, "the reference has no A, C, G or T");
  has_reference_ = true;
  catalog_.store(image_);
  Parameters& parameters = image_.parameters();
  parameters.reference_length = parameters.text_length;
  parameters.anchor_k = choose_anchor_k(parameters.reference_length);
  {
    const std::vector<u64> words = pack_text(batch_ + reverse_complement(batch_).erase(0, 1));
    std::copy(words.begin(), words.end(), image_.put_records<u64>(Section::kReference, words.size()).begin());
  }
  map_.add_reference(batch_, image_.sections(), workers_);
  bwt_->add_text(batch_);
  release(batch_);
  batch_ = kSeparator;
}

void Builder::flush_collection() {
  workers_.report("reading sequences", catalog_.forward_length(), 0);
  map_.add_collection(batch_, catalog_.forward_length() - batch_.size(), image_.sections(), workers_);
  bwt_->add_text(batch_);
  batch_.resize(1);
}

void Builder::finish() {
  end_reference();
  flush_collection();
  release(batch_);
  catalog_.store(image_);
  map_.store(image_);
  bwt_->write_rows(ReferenceMap(image_.sections()), runs_);
  bwt_.reset();
  build_from_runs();
  PendingFile output(path_);
  image_.put(Section::kOtherLetters, {0, 1});
  image_.put(Section::kTextRows, {0, 1});
  write_sections(image_.sections(), output.file(), workers_);
  output.commit();
}

void Builder::build_from_runs() {
  Parameters& parameters = image_.parameters();
  runs_.for_each_run([&](const SampledRun& run) {
    ++parameters.bwt_runs;
    parameters.base_rows[run.first_base] += run.rows;
  });
  options_.choose_parameters(runs_.context_count(), parameters);
  const Means means{workers_, options_.scratch_directory.empty() ? directory_of(path_) : options_.scratch_directory,
                    u64{1} << 30};
  workers_.run("building the run table", 2, [&](u64 task) {
    if (task == 0) {
      write_run_table(
          [&](const auto& add) { runs_.for_each_run([&](const SampledRun& run) { add(run.letter, run.rows); }); },
          image_);
    } else {
      build_presence_filter(runs_, image_);
    }
  });
  build_locus_breaks(runs_, image_);
  build_samples(runs_, image_, means);
  write_kmer_table(image_, workers_);
  build_tunnels(image_, means);
  write_anchors(image_, workers_);
}

}  // namespace tseed
