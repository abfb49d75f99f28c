#include "core/query/aligning.hpp"

namespace tseed {
namespace {

AlignerOptions options_of(const AlignOptions& given) {
  const Profile profile = profile_of(given.preset, given.encoding == Encoding::kAscii ? '!' : 0, given.longest_indel);
  AlignerOptions options{.profiles = {profile, profile},
                         .encoding = given.encoding,
                         .min_length = given.min_length,
                         .seeks_mates = given.seeks_mates,
                         .pairs_mates = given.pairs_mates};
  options.apart = std::max(-static_cast<float>(profile.costs.from_points(given.unpaired_penalty)), kImpossible / 2);
  if (given.records.secondaries == RecordOptions::Secondaries::kAll)
    options.most_listed = std::max(given.records.max_secondary, kUsualMostLoci + 1);
  return options;
}

}  // namespace

Aligning::Aligning(const Index& index, const AlignOptions& options)
    : options_(options_of(options)),
      learning_window_(static_cast<double>(options.learning_window)),
      aligner_(index, options_, batch_, search_),
      view_(index.catalog, options.preset.scores, options.records) {}

void Aligning::set_insert_size(u64 orientation, const InsertSize& size) {
  if (!std::exchange(are_inserts_given_, true)) inserts_ = {};
  inserts_.sizes[orientation] = size;
  inserts_.sizes[orientation].pairs = 0;
}

void Aligning::begin(std::span<const Read> reads, std::span<const ReadTraits> traits) {
  stage_ = Stage::kIdle;
  bases_ = 0;
  for (const Read& read : reads) bases_ += read.length;
  aligner_.load(reads, traits);
  observations_ = &aligner_.observe();
  stage_ = Stage::kBegun;
}

void Aligning::learn(Learner& learner) {
  if (stage_ != Stage::kBegun) throw Error(Fault::kArgument, "tseed_align_learn comes once, after tseed_align_begin");
  stage_ = Stage::kLearnt;
  learner.add(*observations_, learning_window_ / (learning_window_ + static_cast<double>(bases_) + 1));
  sample_ = learner.sample_rates();
  if (!are_inserts_given_) inserts_ = learner.insert_model();
}

const RecordResults& Aligning::finish() {
  if (stage_ == Stage::kIdle) throw Error(Fault::kArgument, "tseed_align_finish comes once, after tseed_align_begin");
  if (stage_ == Stage::kBegun) learn(own_learner_);
  stage_ = Stage::kIdle;
  view_.clear();
  aligner_.finish(inserts_, sample_, view_);
  return view_.results();
}

}  // namespace tseed
