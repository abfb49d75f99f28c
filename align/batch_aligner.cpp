#include "align/batch_aligner.hpp"

#include <utility>

#include "align/splitting.hpp"

namespace tseed::align {

BatchAligner::BatchAligner(const tseed_index* index, const tseed_align_options& options)
    : settings_(options),
      workspace_(create_workspace(index)),
      all_rivals_(settings_.secondaries == TSEED_SECONDARY_ALL ? create_workspace(index)
                                                               : Workspace(nullptr, tseed_workspace_destroy)),
      pairing_(settings_),
      rescue_(index, settings_),
      aligner_(index, settings_),
      outcomes_{Outcome(aligner_, settings_), Outcome(aligner_, settings_)},
      records_(settings_.has(TSEED_ALIGN_EQX)) {
  if (settings_.has(TSEED_ALIGN_LONG_READS)) long_reads_.emplace(index, settings_);
}

void BatchAligner::set_insert_size(u32 orientation, const tseed_insert_size& size) {
  const auto is_size = [](double number) { return number >= 0 && number <= TSEED_MAX_PENALTY; };
  boundary::require(orientation < Layout::kOrientations, "the orientation must be one of TSEED_PAIR_*");
  boundary::require(is_size(size.mean) && is_size(size.deviation) && is_size(size.longest),
                    "an insert size must be from 0 to 1000000");
  if (!std::exchange(is_model_given_, true)) model_ = {};
  model_.sizes[orientation] = size;
  model_.sizes[orientation].pairs = 0;
}

void BatchAligner::begin(std::span<const tseed_query> queries) {
  stage_ = Stage::kIdle;
  queries_.assign(queries, settings_.encoding);
  // Most pairs are proper, and show only a few rivals. The others are chained again.
  lacks_rivals_ = all_rivals_ && !long_reads_ && queries_.has_pairs();
  tseed_chain_options chaining = settings_.chaining(!lacks_rivals_);
  chaining.dice = queries_.dice();
  check(tseed_chain_batch(workspace_.get(), &chaining, queries_.reads().data(), queries_.size(), &found_));
  gather_layouts();
  stage_ = Stage::kChained;
}

void BatchAligner::gather_layouts() {
  const auto sure_chain = [&](u64 query) {
    constexpr int kSureMapq = 30;
    const auto chains = list_of(found_->chains, found_->first_chain, query);
    return chains.empty() || chains[0].mapq < kSureMapq ? nullptr : chains.data();
  };
  layouts_.clear();
  for (u64 query = 0; query < queries_.size(); query += queries_.reads_from(query)) {
    if (queries_.reads_from(query) == 1) continue;
    const tseed_chain* first = sure_chain(query);
    const tseed_chain* second = sure_chain(query + 1);
    if (first == nullptr || second == nullptr) continue;
    if (const std::optional<Layout> layout = Layout::of(*first, *second)) layouts_.push_back(*layout);
  }
}

void BatchAligner::learn(InsertLearner& learner) {
  boundary::require(stage_ == Stage::kChained, "tseed_align_learn comes once, after tseed_align_begin");
  stage_ = Stage::kLearnt;
  if (is_model_given_) return;
  const auto window = static_cast<double>(settings_.insert_window);
  learner.add_batch(layouts_, window / (window + static_cast<double>(queries_.bases()) + 1));
  model_ = learner.model();
}

const tseed_records& BatchAligner::finish() {
  boundary::require(stage_ != Stage::kIdle, "tseed_align_finish comes once, after tseed_align_begin");
  if (stage_ == Stage::kChained) learn(own_learner_);
  stage_ = Stage::kIdle;
  if (long_reads_) long_reads_->refine(queries_, *found_);
  rescue_mates();
  records_.clear();
  for (u64 query = 0; query < queries_.size(); query += queries_.reads_from(query)) {
    load(query, *found_, query);
    if (queries_.reads_from(query) == 2) {
      align_pair(query);
      continue;
    }
    if (lacks_rivals_) load_all_rivals(query);
    outcomes_[0].gather_parts(mates_[0], false);
    outcomes_[0].gather_rivals(mates_[0], false);
    records_.add(mates_[0], outcomes_[0], nullptr, 0);
  }
  return records_.publish(model_);
}

void BatchAligner::load(u64 query, const tseed_chains& found, u64 number) {
  for (u64 side = 0; side < queries_.reads_from(query); ++side) {
    if (long_reads_) {
      mates_[side] = (*long_reads_)[query + side];
    } else {
      mates_[side].load(queries_[query + side], found, number + side);
    }
    if (settings_.max_indel < TSEED_MAX_QUERY_LENGTH) split_at_long_indels(mates_[side], settings_.max_indel);
  }
}

/// If that may add any.
bool BatchAligner::load_all_rivals(u64 query) {
  const std::span mates(mates_.data(), queries_.reads_from(query));
  if (std::ranges::all_of(mates, [](const Mate& mate) { return mate.places.size() <= 1; })) return false;
  tseed_chain_options chaining = settings_.chaining();
  chaining.dice = queries_.dice() + query;
  const tseed_chains* found = nullptr;
  check(tseed_chain_batch(all_rivals_.get(), &chaining, &queries_.reads()[query], mates.size(), &found));
  load(query, *found, 0);
  return true;
}

void BatchAligner::rescue_mates() {
  rescue_.clear();
  for (u64 query = 0; query < queries_.size() && !settings_.has(TSEED_ALIGN_NO_RESCUE);
       query += queries_.reads_from(query)) {
    if (queries_.reads_from(query) == 1) continue;
    // Most mates have one place each, and those are partners.
    if (const u64* first = found_->first_chain + query; first[1] == first[0] + 1 && first[2] == first[1] + 1) {
      const std::optional<Layout> layout = Layout::of(found_->chains[first[0]], found_->chains[first[1]]);
      if (layout && model_.is_proper(*layout)) continue;
    }
    load(query, *found_, query);
    pairing_.weigh(mates_, model_);
    rescue_.ask(query, mates_, pairing_, model_);
  }
  rescue_.run();
}

/// Returns whether the pair is proper.
bool BatchAligner::choose_parts(u64 query) {
  const bool is_chosen_proper =
      pairing_.choose(queries_.dice()[query] + (mates_[0].places.empty() ? 0 : mates_[0].places[0].start));
  bool is_proper = is_chosen_proper;
  // The place that was paired need not be the primary one.
  for (u64 side = 0; side < 2; ++side) is_proper &= outcomes_[side].gather_parts(mates_[side], is_chosen_proper);
  return is_proper;
}

void BatchAligner::align_pair(u64 query) {
  rescue_.hand_out(query, mates_, pairing_, model_);
  bool is_proper = choose_parts(query);
  if (!is_proper && lacks_rivals_ && load_all_rivals(query)) {
    rescue_.add_rescued_to(mates_);
    pairing_.weigh(mates_, model_);
    is_proper = choose_parts(query);
  }
  for (u64 side = 0; side < 2; ++side) outcomes_[side].gather_rivals(mates_[side], is_proper);
  for (u64 side = 0; side < 2; ++side) {
    records_.add(
        mates_[side], outcomes_[side], &outcomes_[1 - side],
        (side == 0 ? TSEED_RECORD_FIRST_MATE : TSEED_RECORD_SECOND_MATE) | (is_proper ? TSEED_RECORD_PROPER_PAIR : 0));
  }
}

}  // namespace tseed::align
