#include "core/emit/record_view.hpp"

#include <charconv>

#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

[[gnu::noinline]] char letter_of(const Catalog& catalog, u32 sequence, i64 offset) {
  u8 letter = 0;
  catalog.copy_reference(sequence, offset, {&letter, 1});
  catalog.spell(sequence, offset, {&letter, 1});
  return static_cast<char>(letter);
}

}  // namespace

void RecordView::clear() {
  added_.records.reset();
  added_.haplotype_places.reset();
  operations_.clear();
  differences_.clear();
  char* const empty = differences_.room_for(1);
  *empty = '\0';
  differences_.advance_to(empty + 1);
  first_differences_.clear();
}

inline void RecordView::choose_parts(const Inquiry& read, u32 chosen, bool is_proper, std::vector<u32>& parts) const {
  const std::vector<Candidate>& all = read.found.all;
  const i64 least_gain = read.query.profile->least_shown_gain;
  parts.clear();
  for (u32 i = 0; i < all.size(); ++i) {
    if (all[i].standing.role == Standing::Role::kPart &&
        ((is_proper && i == chosen) || (!all[i].standing.is_a_relative && gains_enough(read, all[i], least_gain))))
      parts.push_back(i);
  }
  if (parts.size() < 2) return;
  // A part that only resembles some bases of an insertion tells less than the flank does.
  const auto primary = std::ranges::min_element(parts, {}, [&](u32 i) {
    if (options_.first_part_is_primary) return std::pair{false, all[i].given(read.query).begin};
    return is_proper ? std::pair{i != chosen, i64{0}} : std::pair{all[i].standing.is_off_reference, -all[i].gain};
  });
  std::rotate(parts.begin(), primary, primary + 1);
}

TSEED_HOT_LOOP void RecordView::add_single(const Inquiry& read) {
  choose_parts(read, 0, false, parts_[0]);
  add_records(read, parts_[0], nullptr, 0);
}

TSEED_HOT_LOOP void RecordView::add_mates(const std::array<Inquiry, 2>& mates, const Pairing::Choice& choice) {
  std::array<const Candidate*, 2> primaries{};
  bool is_proper = choice.is_proper;
  for (u64 side = 0; side < 2; ++side) {
    choose_parts(mates[side], choice.candidates[side], choice.is_proper, parts_[side]);
    if (!parts_[side].empty()) primaries[side] = &mates[side].found.all[parts_[side][0]];
    // The place that was paired need not be the primary one.
    is_proper = is_proper && parts_[side][0] == choice.candidates[side];
  }
  for (u64 side = 0; side < 2; ++side) {
    const Candidate* mate = primaries[1 - side];
    const u32 of_mate = mate == nullptr ? Record::kMateUnmapped : mate->is_reverse() ? Record::kMateReverse : 0;
    add_records(mates[side], parts_[side], mate,
                Record::kPaired | (Record::kFirstMate << side) | (is_proper ? Record::kProperPair : 0) | of_mate);
  }
}

inline void RecordView::add_records(const Inquiry& read, std::span<const u32> parts, const Candidate* mate, u32 flags) {
  const std::vector<Candidate>& all = read.found.all;
  if (parts.empty()) {
    added_.records.items.emplace_back().flags = flags | Record::kUnmapped;
    first_differences_.push_back(0);
  }
  for (u32 part = 0; part < parts.size(); ++part) {
    const Candidate& candidate = all[parts[part]];
    Record& record = add_record(read, candidate, mate, flags | (part > 0 ? Record::kSupplementary : 0));
    record.part = part;
    record.mapq = std::min(candidate.standing.mapq, all[parts[options_.keeps_part_mapq ? part : 0]].standing.mapq);
    // The score is on the reference alone, so the rival's is put as far below it as the rival is on the pangenome.
    if (const i64 rival = all.size() > 1 ? rival_gain_of(read, parts[part]) : 0; rival > 0)
      record.rival_score = std::max<i64>(record.score - read.query.costs().to_points(candidate.gain - rival), 0);
  }
  if (all.size() > parts.size()) add_rivals(read, parts, mate, flags);
  added_.records.end_list();
  add_haplotype_place(catalog_, read.query, parts.empty() ? nullptr : &all[parts[0]], added_.haplotype_places);
}

[[gnu::noinline]] void RecordView::add_rivals(const Inquiry& read, std::span<const u32> parts, const Candidate* mate,
                                              u32 flags) {
  using Secondaries = RecordOptions::Secondaries;
  const std::vector<Candidate>& all = read.found.all;
  const bool is_proper = (flags & Record::kProperPair) != 0;
  const Secondaries way =
      options_.secondaries == Secondaries::kAll && is_proper ? Secondaries::kFew : options_.secondaries;
  const i64 least_gain = read.query.profile->least_shown_gain;
  u64 room = way == Secondaries::kNone ? 0 : way == Secondaries::kAll ? options_.max_secondary : options_.max_close;
  for (u32 part = 0; part < parts.size(); ++part) {
    rivals_.clear();
    float loci = 0;
    for (u32 i = 0; i < all.size(); ++i) {
      const bool is_close = is_sure_to_be_found(read.query, all[i]) && 5 * all[i].gain >= 4 * all[parts[part]].gain;
      if (all[i].standing.part != parts[part] || !(way == Secondaries::kAll ? is_rival(all[i]) : is_close) ||
          !gains_enough(read, all[i], least_gain))
        continue;
      rivals_.push_back(i);
      loci += all[i].stands_for;
    }
    if (way == Secondaries::kFew && loci > static_cast<float>(room)) continue;
    std::ranges::sort(rivals_, {}, [&](u32 i) { return std::pair{-all[i].gain, i}; });
    rivals_.resize(std::min(rivals_.size(), room));
    for (const u32 rival : rivals_) add_record(read, all[rival], mate, flags | Record::kSecondary).part = part;
    room -= way == Secondaries::kFew ? 0 : rivals_.size();
  }
}

inline Record& RecordView::add_record(const Inquiry& read, const Candidate& candidate, const Candidate* mate,
                                      u32 flags) {
  const auto five_prime = [](const Candidate& one) { return (one.is_reverse() ? one.end : one.begin).reference; };
  const Range given = candidate.given(read.query);
  Record& record = added_.records.items.emplace_back();
  record.start = candidate.begin.reference;
  record.end = candidate.end.reference;
  if (mate != nullptr && mate->sequence() == candidate.sequence())
    record.template_length = five_prime(*mate) - five_prime(candidate);
  record.sequence = candidate.sequence();
  record.read_start = given.begin;
  record.read_end = given.end;
  record.flags = flags | (candidate.is_reverse() ? Record::kReverse : 0);
  describe(read.query, candidate, read.found.path_of(candidate), record);
  return record;
}

/// Writes the CIGAR, MD, NM and AS.
inline void RecordView::describe(const Query& query, const Candidate& candidate, const Path& path, Record& record) {
  enum : u32 { kAligned = 0, kSoftClip = 4, kEqual = 7, kUnequal = 8 };
  // A number, and a caret or a letter.
  constexpr u64 kBytesPerEdit = 12;
  u64 bytes = kBytesPerEdit;
  for (const Edit& edit : path.edits) bytes += kBytesPerEdit + (edit.kind == Edit::kDeletion ? edit.length : 0);
  u32* const first = operations_.room_for(2 * path.edits.size() + 3);
  u32* operation = first;
  char* text = differences_.room_for(bytes);
  first_differences_.push_back(differences_.size());
  const auto add_operation = [&](u32 kind, i64 length) {
    if (length == 0) return;
    if (operation == first || (operation[-1] & 15) != kind) *operation++ = kind;
    operation[-1] += static_cast<u32>(length) << 4;
  };
  const bool tells_mismatches = options_.tells_mismatches;
  i64 score = 0;
  u32 matched = 0;
  Point from = path.begin;
  const auto match_up_to = [&](Point to) {
    add_operation(tells_mismatches ? kEqual : kAligned, to.read - from.read);
    matched += to.read - from.read;
    score += (to.read - from.read) * scores_.match;
  };
  const auto tell_matches = [&] { text = std::to_chars(text, text + kBytesPerEdit, std::exchange(matched, 0)).ptr; };
  const auto tell_letter = [&](i64 offset) {
    *text++ = candidate.shift ? "ACGT"[catalog_.reference()[offset + *candidate.shift]]
                              : letter_of(catalog_, candidate.sequence(), offset);
    return candidate.shift || kAsciiToBase[static_cast<u8>(text[-1])] != kNoBase;
  };

  add_operation(kSoftClip, path.begin.read);
  for (const Edit edit : path.edits) {
    match_up_to(edit.begin());
    from = edit.end();
    record.edits += edit.length;
    add_operation(edit.is_gap() ? u32{edit.kind} : tells_mismatches ? kUnequal : kAligned, edit.length);
    if (edit.kind == Edit::kInsertion) {
      score -= scores_.insertion.of(edit.length);
      continue;
    }
    tell_matches();
    if (edit.kind == Edit::kDeletion) {
      *text++ = '^';
      for (i64 offset = edit.reference; offset < from.reference; ++offset) tell_letter(offset);
      score -= scores_.deletion.of(edit.length);
    } else {
      const bool are_bases =
          tell_letter(edit.reference) && !(query.has_holes && query.letters(candidate.is_reverse()).is_hole(edit.read));
      score -= are_bases ? scores_.mismatch : Scores::kOtherLetter;
    }
  }
  match_up_to(path.end);
  tell_matches();
  *text++ = '\0';
  add_operation(kSoftClip, query.length - path.end.read);
  record.score = score;
  record.cigar_length = operation - first;
  operations_.advance_to(operation);
  differences_.advance_to(text);
}

void RecordView::add(const Inquiry& read) { add_single(read); }
void RecordView::add_pair(const std::array<Inquiry, 2>& mates, const Pairing::Choice& choice) {
  add_mates(mates, choice);
}

void RecordView::put_in_order(std::span<const u32> turns) {
  const u32* operations = operations_.data();
  for (u64 i = 0; Record& record : added_.records.items) {
    record.cigar = std::exchange(operations, operations + record.cigar_length);
    record.md = differences_.data() + first_differences_[i++];
  }
  results_.records.assign(added_.records, turns);
  results_.haplotype_places.assign(added_.haplotype_places, turns);
}

}  // namespace tseed
