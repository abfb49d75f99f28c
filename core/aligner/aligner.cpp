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

}  // namespace

Aligner::Aligner(const Index& index, const AlignerOptions& options, ReadBatch& batch, BatchSearch& search)
    : batch_(batch),
      setting_{options, Model(index.parameters.reference_length)},
      bound_(index, setting_.model),
      locator_(index, search),
      extender_(index, static_cast<i64>(kHorizon / Model::kLeastScale)),
      seeker_(setting_, bound_, extender_),
      direct_(index, setting_, bound_, extender_, seeker_),
      general_(index, setting_, locator_, extender_, seeker_) {}

/// A pair's whole way.
void Aligner::finish(const InsertModel& inserts, const SampleRates& sample, View& view) {
  // Enough to keep the search's lanes full, and few enough for their hits and candidates to stay in the cache.
  constexpr u64 kGroup = 256;
  const bool lists_more = setting_.options.most_listed > kUsualMostLoci;
  setting_.inserts = inserts;
  setting_.model.sample = sample;
  free_all_molecules();
  for (u64 next = 0; next < first_reads_.size();) {
    while (next < first_reads_.size() && waiting_.size() < kGroup) {
      next = take_molecules(next);
      direct_.extend_guesses(fresh_);
      for (Molecule* molecule : fresh_) {
        const bool is_settled = direct_.settle(*molecule);
        ++(is_settled ? ways_.direct : ways_.searched);
        if (!is_settled) open_.push_back(molecule);
        is_settled && (molecule->is_pair || !lists_more) ? emit(*molecule, view) : waiting_.push_back(molecule);
      }
    }
    general_.seed(open_);
    general_.seed_uncovered_stretches(open_);
    general_.find_copies(open_);
    for_each_molecule(open_, [&](Molecule& molecule) { general_.decide(molecule); });
    if (lists_more) general_.list_more_rivals(waiting_);
    for_each_molecule(waiting_, [&](Molecule& molecule) { emit(molecule, view); });
    open_.clear();
    waiting_.clear();
  }
  view.put_in_order(turns_);
}

void Aligner::place_within(std::span<const InsertModel::Window> windows, View& view) {
  free_all_molecules();
  for (u64 next = 0; next < first_reads_.size();) {
    next = take_molecules(next);
    general_.place_within(fresh_, windows);
    for (Molecule* molecule : fresh_) emit(*molecule, view);
  }
  view.put_in_order(turns_);
}

const Observations& Aligner::observe() {
  // These tell the insert size to within a few bases.
  constexpr u64 kSampled = 256;
  const u64 stride = divide_up(first_reads_.size(), kSampled);
  observations_.clear();
  for (u64 next = 0; next < first_reads_.size();) {
    free_all_molecules();
    next = take_molecules(next, stride);
    direct_.extend_guesses(fresh_, true);
    for (Molecule* molecule : fresh_) {
      const auto lacks_place = [](const Inquiry& read) { return read.found.all.empty(); };
      if (molecule->is_pair && std::ranges::any_of(molecule->mates, lacks_place)) open_.push_back(molecule);
    }
    // Very short reads have only their seeds to learn from.
    if (4 * open_.size() > 3 * fresh_.size()) general_.seed(open_);
    for (Molecule* molecule : fresh_) observations_.add(molecule->reads());
  }
  return observations_;
}

void Aligner::load(std::span<const Read> reads, std::span<const ReadTraits> traits) {
  batch_.assign(reads, setting_.options.encoding, std::numeric_limits<i64>::max());
  batch_.mark_holes();
  locator_.start_batch(setting_.options.uses_tunnels);
  traits_.assign(traits.begin(), traits.end());
  first_reads_.clear();
  for (u32 number = 0; number < reads.size(); number += traits[number].is_first_mate ? 2 : 1)
    first_reads_.push_back(number);
  turns_.resize(reads.size());
  emitted_ = 0;
  ways_ = {};
}

inline void Aligner::start_read(u32 number, Inquiry& read) const {
  const AlignerOptions& options = setting_.options;
  const ReadTraits& traits = traits_[number];
  Query& query = read.query;
  query.batch = &batch_;
  query.number = number;
  query.has_holes = !batch_.holes_of(number).empty();
  query.origin = batch_.range_of(number).begin;
  query.length = batch_.range_of(number).length();
  query.profile = &options.profiles[query.length > options.longest_short_read ? 1 : 0];
  // The caller's bytes have most often left the cache.
  constexpr u64 kAhead = 16;
  if (const u8* coming = traits_[std::min<u64>(number + kAhead, traits_.size() - 1)].qualities)
    prefetch_letters(coming, query.length);
  query.qualities = tell_anything(traits.qualities, query.length) ? traits.qualities : nullptr;
  query.dice = dice_for(query, traits.dice);
  query.clues.clear();
  read.found.clear();
}

TSEED_HOT_LOOP u64 Aligner::take_molecules(u64 first, u64 stride) {
  // Enough for the accesses of their guesses to overlap.
  constexpr u64 kAtOnce = 32;
  for (fresh_.clear(); first < first_reads_.size() && fresh_.size() < kAtOnce; first += stride) {
    if (free_.empty()) free_.push_back(&pool_.emplace_back());
    Molecule& molecule = *fresh_.emplace_back(free_.back());
    free_.pop_back();
    molecule.is_pair = traits_[first_reads_[first]].is_first_mate;
    molecule.choice = {};
    for (u32 number = first_reads_[first]; Inquiry& read : molecule.reads()) start_read(number++, read);
  }
  return first;
}

void Aligner::free_all_molecules() {
  for (std::vector<Molecule*>* list : {&free_, &open_, &waiting_}) list->clear();
  for (auto molecule = pool_.rbegin(); molecule != pool_.rend(); ++molecule) free_.push_back(&*molecule);
}

void Aligner::emit(Molecule& molecule, View& view) {
  molecule.is_pair ? view.add_pair(molecule.mates, molecule.choice) : view.add(molecule.mates[0]);
  for (const Inquiry& read : molecule.reads()) turns_[read.query.number] = emitted_++;
  free_.push_back(&molecule);
}

}  // namespace tseed
