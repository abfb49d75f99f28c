#include "core/aligner/general_way.hpp"

namespace tseed {
namespace {

/// `is_shared` if its mate has half of them. A mate that lies apart must also rule out a proper pair, which weighs
/// more.
i64 phrases_wanted(const Query& query, const Candidate& part, bool is_pair, bool is_shared) {
  const i64 alone =
      !is_pair && part.gain == kMatchGain * query.length ? Locator::kWantedWithoutEdits : Locator::kWantedPhrases;
  // A rival may be of a commoner haplotype.
  const i64 for_rarity = static_cast<i64>(part.rarity) / query.costs().substitution();
  return (is_shared ? Locator::kWantedPhrases / 2 : alone) + std::min(for_rarity, Locator::kWantedPhrases);
}

}  // namespace

void GeneralWay::search_seeds(Molecules molecules) {
  requests_.clear();
  for_each_read(molecules, [&](Query& query, const Candidates&) { requests_.push_back({&query, query.whole()}); });
  locator_.seed(requests_, setting_.options.min_length);
}

void GeneralWay::extend_new_hits(Molecules molecules) {
  for_each_molecule(molecules, [&](Molecule& molecule) {
    for (auto& [query, found] : molecule.reads()) extender_.extend_hits(query, found);
  });
}

void GeneralWay::seed(Molecules molecules) {
  search_seeds(molecules);
  extend_new_hits(molecules);
}

void GeneralWay::seed_uncovered_stretches(Molecules molecules) {
  // As short as minimap2's for noisy reads, and shorter if chance still gives few.
  const i64 min_length = std::min<i64>(15, (bits_for(index_.parameters.reference_length) + 1) / 2 + 3);
  constexpr i64 kShortestStretch = 150;
  requests_.clear();
  for_each_read(molecules, [&](Query& query, const Candidates& found) {
    if (!query.profile->is_for_long_reads || min_length >= setting_.options.min_length) return;
    covered_.assign(1, {query.length, query.length});
    for (const Candidate& candidate : found.all) covered_.push_back(candidate.given(query));
    for (const Stray& stray : query.clues.strays) covered_.push_back(stray.seed);
    std::ranges::sort(covered_, {}, &Range::begin);
    for (i64 done = 0; const Range& bases : covered_) {
      if (bases.begin - done >= kShortestStretch) requests_.push_back({&query, {done, bases.begin}});
      done = std::max(done, bases.end);
    }
  });
  if (requests_.empty()) return;
  locator_.seed(requests_, min_length);
  extend_new_hits(molecules);
}

/// Another place for a proper pair moves both mates, or one within a window that can be searched. So it is enough if
/// they have the phrases between them.
bool GeneralWay::shares_phrases(const Molecule& molecule) const {
  const auto is_placed = [](const Inquiry& read) { return !read.found.all.empty() && read.query.clues.strays.empty(); };
  return molecule.is_pair && setting_.options.pairs_mates && setting_.options.seeks_mates &&
         std::ranges::all_of(molecule.mates, is_placed) && setting_.inserts.weight_of(molecule.first_layout());
}

/// No place is better than one that spells a read, and two such leave nothing for further copies to take from its MAPQ.
bool GeneralWay::is_tied(Molecule& molecule) {
  const auto has_two_exact_places = [](const Inquiry& read) {
    const std::vector<Candidate>& all = read.found.all;
    return all.size() > 1 && all[1].standing.role == Standing::Role::kRival &&
           std::min(all[0].gain, all[1].gain) == kMatchGain * read.query.length &&
           std::max(all[0].rarity, all[1].rarity) < kWidestDraw;
  };
  if (!std::ranges::all_of(molecule.reads(), has_two_exact_places)) return false;
  if (!molecule.is_pair || !setting_.options.pairs_mates) return true;
  pairing_.weigh(molecule.mates, setting_.options.apart);
  return pairing_.is_tied();
}

void GeneralWay::ask_for_copies(Query& query, Range bases, u64 depth, i64 wanted) {
  if (copy_requests_.empty() || copy_requests_.back().query != &query) {
    corrected_.resize(std::max<u64>(corrected_.size(), PackedBases::padded_words(query.batch->query_length() / 2)));
    std::copy_n(query.batch->query().words_from(query.origin), divide_up(query.length, kBasesPerWord),
                &corrected_[1 + query.origin / kBasesPerWord]);
  }
  copy_requests_.push_back({{&query, bases}, depth, wanted});
}

void GeneralWay::take_new_substitutions_out(const Inquiry& read, const Candidate& part) {
  for (const Edit& edit : read.found.path_of(part).edits) {
    if (edit.is_gap() || edit.is_known || !part.shift) continue;
    const i64 at = read.query.origin + read.query.on_strand({edit.read, edit.read + 1}, part.is_reverse()).begin;
    const u64 base = index_.catalog.reference()[edit.reference + *part.shift] ^ (part.is_reverse() ? 3 : 0);
    corrected_[1 + at / kBasesPerWord] ^= (base ^ PackedBases(corrected_.data())[at]) << (2 * (at % kBasesPerWord));
  }
}

void GeneralWay::find_copies(Molecules molecules) {
  copy_requests_.clear();
  for_each_molecule(molecules, [&](Molecule& molecule) {
    for (auto& [query, found] : molecule.reads()) rank(query, found);
    if (is_tied(molecule)) return;
    const bool is_shared = shares_phrases(molecule);
    for (Inquiry& read : molecule.reads()) {
      auto& [query, found] = read;
      // Seeds that lie off the reference may hide matches to it.
      if (found.all.empty() && !query.clues.strays.empty())
        ask_for_copies(query, query.whole(), index_.map.mean_depth(), Locator::kWantedPhrases);
      for (const Candidate& part : found.all) {
        const bool is_a_known_tie = part.stands_for > 1 && part.edits.length() == 0;
        if (part.standing.role != Standing::Role::kPart || is_a_known_tie) continue;
        const i64 wanted = phrases_wanted(query, part, molecule.is_pair, is_shared && &part == found.all.data());
        if (query.clues.listed_within(part.given(query), wanted) == wanted) continue;
        ask_for_copies(query, part.given(query), part.depth, wanted);
        take_new_substitutions_out(read, part);
      }
    }
  });
  if (copy_requests_.empty()) return;
  locator_.find_copies(copy_requests_, PackedBases(corrected_.data()));
  extend_new_hits(molecules);
}

void GeneralWay::decide(Molecule& molecule) {
  // These are a fair sample of the places in a common repeat.
  constexpr int kMostWindows = 8;
  const AlignerOptions& options = setting_.options;
  if (molecule.is_pair && (options.pairs_mates || options.seeks_mates)) pairing_.weigh(molecule.mates, options.apart);
  for (int window = 0; molecule.is_pair && options.seeks_mates && window < kMostWindows; ++window) {
    const std::optional<Pairing::Lead> lead = pairing_.best_lead();
    if (!lead) break;
    if (seeker_.seek(molecule, lead->side, lead->candidate)) pairing_.weigh_again(1 - lead->side);
  }
  if (molecule.is_pair && options.pairs_mates) {
    molecule.choice = pairing_.choose();
    return;
  }
  for (auto& [query, found] : molecule.reads()) {
    rank(query, found);
    judge_parts(setting_.model, query, found);
  }
}

void GeneralWay::list_more_rivals(Molecules decided) {
  constexpr u64 kMostLoci = 10000;
  const u64 most_loci = std::min(setting_.options.most_listed, kMostLoci) + 1;
  const auto for_each_to_list = [&](auto visit) {
    for (auto copy = listing_.begin(); Molecule* molecule : decided) {
      for (Inquiry& read : molecule->reads()) {
        if (!molecule->choice.is_proper && !read.found.all.empty()) visit(read, *copy++);
      }
    }
  };
  listing_.resize(std::max(listing_.size(), 2 * decided.size()));
  requests_.clear();
  copy_requests_.clear();
  for_each_to_list([&](const Inquiry& read, Query& copy) {
    copy = read.query;
    copy.clues.clear();
    requests_.push_back({&copy, copy.whole()});
    copy_requests_.push_back({requests_.back(), read.found.all[0].depth, Locator::kWantedPhrases});
  });
  if (requests_.empty()) return;
  locator_.seed(requests_, setting_.options.min_length, most_loci);
  locator_.find_copies(copy_requests_, listing_[0].batch->query(), most_loci);
  for_each_to_list([&](Inquiry& read, Query& copy) {
    listed_.clear();
    extender_.extend_hits(copy, listed_, most_loci);
    add_extras(copy, listed_, read.found);
  });
}

void GeneralWay::place_within(Molecules molecules, std::span<const InsertModel::Window> windows) {
  search_seeds(molecules);
  for (Molecule* molecule : molecules) {
    auto& [query, found] = molecule->mates[0];
    const InsertModel::Window& window = windows[query.number];
    std::erase_if(query.clues.hits, [&](const Hit& hit) {
      return hit.strand != window.strand || hit.stripe.reference().overlap(window.offsets) <= 0;
    });
    for (Hit& hit : query.clues.hits) hit.loci = hit.stands_for = 1;
    extender_.seed_within(molecule->mates[0], window.strand, window.offsets, kShortestMatchInWindow, 1);
    // The window has been searched throughout, so nothing in it is unlisted.
    for (i64 base = 0; base < query.length; base += kShortestMatchInWindow)
      query.clues.add_listed({base, base + kShortestMatchInWindow});
    extender_.extend_hits(query, found);
    decide(*molecule);
  }
}

}  // namespace tseed
