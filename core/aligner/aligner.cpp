#include "core/aligner/aligner.hpp"

namespace tseed {
namespace {

/// A hash of a read's first and last bases and the caller's number, which is the same in any batch.
u64 dice_for(const Query& query, u64 given) {
  const i64 length = std::min(query.length, kBasesPerLoad);
  const u64 first = query.batch->query().kmer_at(query.origin, length);
  const u64 last = query.batch->query().kmer_at(query.origin + query.length - length, length);
  const u64 mixed = ((given * kHashMultiplier + first) * kHashMultiplier + last) * kHashMultiplier;
  return mixed ^ (mixed >> 32);
}

/// One value throughout is what a file has whose qualities were never measured, or were thrown away.
bool tell_anything(const u8* qualities, i64 length) {
  return qualities != nullptr && length > 1 && std::memcmp(qualities, qualities + 1, length - 1) != 0;
}

/// In a window, chance seldom gives a match of this length that leads anywhere.
constexpr i64 kShortestMatchInWindow = 9;

}  // namespace

Aligner::Aligner(const Index& index, ReadBatch& batch, BatchSearch& search)
    : index_(index),
      batch_(batch),
      model_(index.parameters.reference_length),
      bound_(index.notes, model_),
      guesser_(index),
      locator_(index, search),
      extender_(index, static_cast<i64>(kHorizon / Model::kLeastScale)),
      pairing_(model_, inserts_) {}

const Observations& Aligner::begin(std::span<const Read> reads, std::span<const ReadTraits> traits,
                                   const Options& options) {
  load(reads, traits, options);
  extend_guesses();
  // Pairs that got no guess need their seeds anyway, and a library of very short reads has only those to learn from.
  for (Fragment& fragment : fragments_) {
    if (fragment.is_pair && found_[fragment.first].all.empty() && found_[fragment.first + 1].all.empty())
      open_.push_back(&fragment);
  }
  seed();
  observe();
  return observations_;
}

/// The rest of a pair's way. Each step takes a group of the fragments that are still open, so that their searches
/// overlap.
void Aligner::finish(const InsertModel& inserts, const SampleRates& sample, View& view) {
  // Few enough for their hits and candidates to stay in the cache from one step to the next.
  constexpr u64 kGroup = 128;
  inserts_ = inserts;
  model_.sample = sample;
  ways_ = {};
  for (auto next = fragments_.begin(); next != fragments_.end();) {
    const auto first = next;
    for (open_.clear(); next != fragments_.end() && open_.size() < kGroup; ++next) {
      if (!settle_directly(*next)) open_.push_back(&*next);
    }
    lend_memory();
    seed();
    seed_uncovered_stretches();
    find_copies();
    for (Fragment* fragment : open_) decide(*fragment);
    if (options_->most_listed > kUsualMostLoci) list_more_rivals({first, next});
    for (const Fragment& fragment : std::span(first, next)) emit(fragment, view);
    exchange_memory();
    ways_.searched += open_.size();
  }
  ways_.direct = fragments_.size() - ways_.searched;
}

void Aligner::lend_memory() {
  shared_.resize(std::max(shared_.size(), 2 * open_.size()));
  for (auto next = shared_.begin(); const Fragment* fragment : open_)
    for_each_read(*fragment, [&](const Query& query, const Candidates& found) {
      next->first = query.clues;
      next++->second = found;
    });
  exchange_memory();
}

void Aligner::exchange_memory() {
  for (auto next = shared_.begin(); const Fragment* fragment : open_) {
    for_each_read(*fragment, [&](Query& query, Candidates& found) {
      std::swap(next->first, query.clues);
      std::swap(next++->second, found);
    });
  }
}

void Aligner::emit(const Fragment& fragment, View& view) {
  if (fragment.is_pair) {
    view.add_pair(read(fragment.first), read(fragment.first + 1), fragment.choice);
  } else {
    view.add(read(fragment.first));
  }
}

void Aligner::place_within(std::span<const Read> reads, std::span<const ReadTraits> traits,
                           std::span<const InsertModel::Window> windows, const Options& options, View& view) {
  load(reads, traits, options);
  requests_.clear();
  for (Query& query : std::span(queries_).first(reads.size())) requests_.push_back({&query, query.whole()});
  locator_.seed(requests_, options.min_length);
  for (Query& query : std::span(queries_).first(reads.size())) {
    const InsertModel::Window& window = windows[query.number];
    std::erase_if(query.clues.hits, [&](const Hit& hit) {
      return hit.strand != window.strand || hit.stripe.reference().overlap(window.offsets) <= 0;
    });
    for (Hit& hit : query.clues.hits) hit.loci = hit.stands_for = 1;
    extender_.seed_within(query, window.strand, window.offsets, kShortestMatchInWindow, 1);
    // The window has been searched throughout, so nothing in it is unlisted.
    for (i64 base = 0; base < query.length; base += kShortestMatchInWindow)
      query.clues.add_listed({base, base + kShortestMatchInWindow});
    extender_.extend_hits(query, found_[query.number]);
    decide_alone(query, found_[query.number]);
    view.add(read(query.number));
  }
}

TSEED_HOT_LOOP void Aligner::load(std::span<const Read> reads, std::span<const ReadTraits> traits,
                                  const Options& options) {
  options_ = &options;
  batch_.assign(reads, options.encoding, std::numeric_limits<i64>::max());
  batch_.mark_holes();
  locator_.start_batch(options.uses_tunnels);
  queries_.resize(std::max(queries_.size(), reads.size()));
  found_.resize(queries_.size());
  fragments_.clear();
  open_.clear();
  for (u32 number = 0; number < reads.size(); ++number) {
    Query& query = queries_[number];
    query.batch = &batch_;
    query.number = number;
    query.has_holes = !batch_.holes_of(number).empty();
    query.origin = batch_.range_of(number).begin;
    query.length = batch_.range_of(number).length();
    query.profile = &options.profiles[query.length > options.longest_short_read ? 1 : 0];
    query.qualities = tell_anything(traits[number].qualities, query.length) ? traits[number].qualities : nullptr;
    query.dice = dice_for(query, traits[number].dice);
    query.clues.clear();
    found_[number].clear();
    if (number == 0 || !traits[number - 1].is_first_mate)
      fragments_.push_back({number, traits[number].is_first_mate, {}});
  }
}

void Aligner::extend_guesses() {
  for (const auto& [read, hit] : guesser_.guess(std::span(queries_).first(batch_.read_count()))) {
    index_.notes.prefetch_notes(hit.position() - hit.stripe.read.begin);
    index_.notes.prefetch_notes(hit.position() +
                                std::min<i64>(queries_[read].length - hit.stripe.read.begin, NoteBlock::kBases));
    extender_.extend_guess(queries_[read], hit, found_[read]);
  }
}

void Aligner::observe() {
  observations_.layouts.clear();
  observations_.bases = observations_.good_differences = 0;
  for (const Fragment& fragment : fragments_) {
    bool has_one_place = true;
    for_each_read(fragment, [&](const Query& query, const Candidates& found) {
      has_one_place = has_one_place && found.all.size() == 1;
      if (found.all.size() != 1) return;
      observations_.bases += found.all[0].read().length();
      observations_.good_differences += count_good_differences(query.costs(), found.path_of(found.all[0]));
    });
    if (!fragment.is_pair || !has_one_place) continue;
    const auto end_of = [&](u32 read) { return FivePrimeEnd(queries_[read], found_[read].all[0]); };
    if (const auto layout = Layout::of(end_of(fragment.first), end_of(fragment.first + 1)))
      observations_.layouts.push_back(*layout);
  }
}

bool Aligner::settle_directly(Fragment& fragment) {
  if (queries_[fragment.first].clues.is_seeded) return false;
  bool is_settled = true;
  if (fragment.is_pair && options_->pairs_mates) {
    is_settled = settle_pair_directly(fragment);
  } else {
    for_each_read(fragment, [&](const Query& query, Candidates& found) {
      is_settled = is_settled && bound_.lead_over_all({query, found}, kHorizon, options_->needs_known_edits) > kHorizon;
    });
  }
  if (is_settled)
    for_each_read(fragment, [](const Query&, Candidates& found) { found.all[0].standing.mapq = kTopMapq; });
  return is_settled;
}

/// Another way to place a pair moves both mates, or breaks the pair, or moves one mate within the other's window.
bool Aligner::settle_pair_directly(Fragment& fragment) {
  const std::array mates{read(fragment.first), read(fragment.first + 1)};
  const auto has_one_place = [&](u32 side) { return mates[side].found.all.size() == 1; };
  for (u32 side = 0; side < 2; ++side) {
    if (mates[1 - side].found.all.empty() && has_one_place(side)) seek_mate(fragment, side, 0);
  }
  if (!has_one_place(0) || !has_one_place(1)) return false;
  const std::optional<float> lying =
      inserts_.weight_of(Layout::of({mates[0].query, mates[0].found.all[0]}, {mates[1].query, mates[1].found.all[0]}));
  if (!lying) return false;
  const float needed = kHorizon - *lying;
  // A mate whose lead is negative passes only if it is within this of nothing.
  const float spare = std::max(-options_->apart - needed, 0.0F);
  const std::optional<float> first = bound_.lead_over_all(mates[0], needed + spare, false);
  const std::optional<float> second =
      first ? bound_.lead_over_all(mates[1], needed - std::min(*first, 0.0F), false) : std::nullopt;
  if (!first || !second) return false;
  if (*first + *second <= needed || std::min(*first, *second) - options_->apart <= needed) return false;
  for (u32 side = 0; side < 2; ++side) {
    if ((side == 0 ? *second : *first) > needed) continue;
    seek_mate(fragment, side, 0);
    if (!mates[side].found.all[0].standing.is_searched_around || !has_one_place(1 - side)) return false;
  }
  fragment.choice = {{0, 0}, true};
  return true;
}

void Aligner::seek_mate(const Fragment& fragment, u32 known_side, u32 candidate) {
  // A longer read has seeds of its own.
  constexpr i64 kLongestRead = 1000;
  // A place that could rival one that is known has fewer edits than this, and so a longer match.
  constexpr i64 kMostEdits = 8;
  Candidate& known = found_[fragment.first + known_side].all[candidate];
  Query& sought = queries_[fragment.first + 1 - known_side];
  if (!options_->seeks_mates || sought.length > kLongestRead || std::exchange(known.standing.is_searched_around, true))
    return;
  const FivePrimeEnd end(queries_[fragment.first + known_side], known);
  Candidates& found = found_[sought.number];
  const auto weight_with = [&](const Candidate& one) {
    const FivePrimeEnd own(sought, one);
    return inserts_.weight_of(known_side == 0 ? Layout::of(end, own) : Layout::of(own, end));
  };
  const auto is_partner = [&](const Candidate& one) { return weight_with(one).has_value(); };
  const auto seek = [&](i64 shortest) {
    const auto partner = std::ranges::find_if(found.all, is_partner);
    for (int orientation = 0; orientation < Layout::kOrientations; ++orientation) {
      if (inserts_.sizes[orientation].longest == 0) continue;
      const auto [strand, offsets] = inserts_.window(orientation, end, known_side == 0, sought.length);
      if (partner == found.all.end() ||
          !bound_.leads_within({sought, found}, *partner, offsets, kHorizon - weight_with(*partner).value_or(0)))
        extender_.seed_within(sought, strand, offsets, shortest, known.stands_for);
    }
    extender_.extend_hits(sought, found);
  };
  const i64 usual = std::max(sought.length / kMostEdits, kShortestMatchInWindow);
  seek(usual);
  // Shorter matches are many, and show only a place that is poor. That is of use to a read which has none better.
  const auto is_good = [&](const Candidate& one) {
    return one.gain + options_->apart > kMatchGain * sought.length - kMostEdits * sought.costs().substitution();
  };
  if (usual > kShortestMatchInWindow && std::ranges::none_of(found.all, is_partner) &&
      std::ranges::none_of(found.all, is_good)) {
    seek(kShortestMatchInWindow);
  }
}

void Aligner::extend_requested() {
  for (const Request& request : requests_) extender_.extend_hits(*request.query, found_[request.query->number]);
}

void Aligner::seed() {
  requests_.clear();
  for (const Fragment* fragment : open_) {
    for_each_read(*fragment, [&](Query& query, const Candidates&) {
      if (!query.clues.is_seeded) requests_.push_back({&query, query.whole()});
    });
  }
  locator_.seed(requests_, options_->min_length);
  extend_requested();
}

/// A noisy stretch of a long read may have no seed of the usual length.
void Aligner::seed_uncovered_stretches() {
  // As short as minimap2's for noisy reads, and shorter if chance still gives few.
  const i64 min_length = std::min<i64>(15, (bits_for(index_.parameters.reference_length) + 1) / 2 + 3);
  constexpr i64 kShortestStretch = 150;
  requests_.clear();
  for (const Fragment* fragment : open_) {
    for_each_read(*fragment, [&](Query& query, const Candidates& found) {
      if (!query.profile->is_for_long_reads || min_length >= options_->min_length) return;
      covered_.assign(1, {query.length, query.length});
      for (const Candidate& candidate : found.all) covered_.push_back(candidate.given(query));
      for (const Stray& stray : query.clues.strays) covered_.push_back(stray.seed);
      std::ranges::sort(covered_, {}, &Range::begin);
      for (i64 done = 0; const Range& bases : covered_) {
        if (bases.begin - done >= kShortestStretch) requests_.push_back({&query, {done, bases.begin}});
        done = std::max(done, bases.end);
      }
    });
  }
  locator_.seed(requests_, min_length);
  extend_requested();
}

/// Another place for a proper pair moves both mates, or one within a window that can be searched. So it is enough if
/// they have the phrases between them.
bool Aligner::shares_phrases(const Fragment& fragment) {
  if (!fragment.is_pair || !options_->pairs_mates || !options_->seeks_mates) return false;
  const Inquiry first = read(fragment.first);
  const Inquiry second = read(fragment.first + 1);
  return !first.found.all.empty() && !second.found.all.empty() && first.query.clues.strays.empty() &&
         second.query.clues.strays.empty() &&
         inserts_.weight_of(Layout::of({first.query, first.found.all[0]}, {second.query, second.found.all[0]}));
}

void Aligner::find_copies() {
  corrected_.resize(std::max<u64>(corrected_.size(), PackedBases::padded_words(batch_.query_length() / 2)));
  copy_requests_.clear();
  requests_.clear();
  const auto ask = [&](Query& query, Range bases, u64 depth, i64 wanted) {
    if (requests_.empty() || requests_.back().query != &query) {
      requests_.push_back({&query, query.whole()});
      std::copy_n(batch_.query().words_from(query.origin), divide_up(query.length, kBasesPerWord),
                  &corrected_[1 + query.origin / kBasesPerWord]);
    }
    copy_requests_.push_back({{&query, bases}, depth, wanted});
  };
  const auto correct = [&](const Query& query, const Candidate& part, const Edit& edit) {
    if (edit.is_gap() || edit.is_known || !part.shift) return;
    const i64 at = query.origin + query.on_strand({edit.read, edit.read + 1}, part.is_reverse()).begin;
    const u64 base = index_.catalog.reference()[edit.reference + *part.shift] ^ (part.is_reverse() ? 3 : 0);
    corrected_[1 + at / kBasesPerWord] ^= (base ^ PackedBases(corrected_.data())[at]) << (2 * (at % kBasesPerWord));
  };
  for (const Fragment* fragment : open_) {
    for_each_read(*fragment, rank);
    const i64 of_the_best = shares_phrases(*fragment) ? Locator::kWantedPhrases / 2 : Locator::kWantedPhrases;
    for_each_read(*fragment, [&](Query& query, Candidates& found) {
      // Seeds that lie off the reference may hide matches to it.
      if (found.all.empty() && !query.clues.strays.empty())
        ask(query, query.whole(), index_.map.mean_depth(), Locator::kWantedPhrases);
      for (const Candidate& part : found.all) {
        const i64 wanted = &part == found.all.data() ? of_the_best : Locator::kWantedPhrases;
        const bool is_a_known_tie = part.stands_for > 1 && part.edits.length() == 0;
        if (part.standing.role != Standing::Role::kPart || is_a_known_tie ||
            query.clues.listed_within(part.given(query), wanted) == wanted)
          continue;
        ask(query, part.given(query), part.depth, wanted);
        for (const Edit& edit : found.path_of(part).edits) correct(query, part, edit);
      }
    });
  }
  locator_.find_copies(copy_requests_, PackedBases(corrected_.data()));
  extend_requested();
}

void Aligner::decide_alone(const Query& query, Candidates& found) const {
  rank(query, found);
  for (u32 part = 0; part < found.all.size(); ++part) {
    if (found.all[part].standing.role == Standing::Role::kPart)
      judge_part(query, found, part, model_.doubts(query, found, found.all[part]));
  }
}

void Aligner::weigh_with_mates(const Fragment& fragment) {
  // These are a fair sample of the places in a common repeat.
  constexpr int kMostWindows = 8;
  for (int window = 0;; ++window) {
    pairing_.weigh(read(fragment.first), read(fragment.first + 1), options_->apart);
    const auto lead = options_->seeks_mates && window < kMostWindows ? pairing_.best_lead() : std::nullopt;
    if (!lead) return;
    seek_mate(fragment, lead->side, lead->candidate);
  }
}

void Aligner::decide(Fragment& fragment) {
  if (fragment.is_pair) weigh_with_mates(fragment);
  if (fragment.is_pair && options_->pairs_mates) {
    fragment.choice = pairing_.choose();
  } else {
    for_each_read(fragment, [&](const Query& query, Candidates& found) { decide_alone(query, found); });
  }
}

/// Listing more must change nothing that has been decided, so it works on copies of the reads.
void Aligner::list_more_rivals(std::span<const Fragment> decided) {
  constexpr u64 kMostLoci = 10000;
  const u64 most_loci = std::min(options_->most_listed, kMostLoci) + 1;
  // A read may then have thousands of hits, so few are taken at a time.
  constexpr u64 kGroup = 128;
  listing_.resize(kGroup + 1);
  for (auto fragment = decided.begin(); fragment != decided.end();) {
    requests_.clear();
    copy_requests_.clear();
    for (; fragment != decided.end() && requests_.size() < kGroup; ++fragment) {
      for_each_read(*fragment, [&](const Query& query, const Candidates& found) {
        if (fragment->choice.is_proper || found.all.empty()) return;
        Query& copy = listing_[requests_.size()] = query;
        copy.clues.clear();
        requests_.push_back({&copy, copy.whole()});
        copy_requests_.push_back({requests_.back(), found.all[0].depth, Locator::kWantedPhrases});
      });
    }
    locator_.seed(requests_, options_->min_length, most_loci);
    locator_.find_copies(copy_requests_, batch_.query(), most_loci);
    for (const Request& request : requests_) {
      listed_.clear();
      extender_.extend_hits(*request.query, listed_, most_loci);
      add_extras(*request.query, listed_, found_[request.query->number]);
    }
  }
}

}  // namespace tseed
