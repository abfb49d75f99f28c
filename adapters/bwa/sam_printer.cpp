#include "adapters/bwa/sam_printer.hpp"

#include <htslib/sam.h>

#include <utility>

#include "adapters/bwa/tag_kinds.hpp"
#include "adapters/common/place_text.hpp"
#include "adapters/streams/line_reader.hpp"

namespace tseed::app {
namespace {

const Outcome::Hit* primary_of(const Outcome* outcome) {
  return outcome == nullptr || outcome->parts().empty() ? nullptr : outcome->parts().data();
}

bool is_reverse(const Outcome::Hit* hit) { return hit != nullptr && hit->place->reverse != 0; }

ByteBuffer& print_cigar(const Outcome::Hit& hit, char clip, ByteBuffer& text) {
  if (hit.alignment.read_start > 0) text << hit.alignment.read_start << clip;
  for (const Cigar::Step step : hit.alignment.cigar.steps) text << step.length << step.kind;
  if (hit.alignment.read_end < hit.read_length) text << hit.read_length - hit.alignment.read_end << clip;
  return text;
}

void append_reversed(std::string_view letters, ByteBuffer& text) {
  std::reverse_copy(letters.begin(), letters.end(), text.room_for(letters.size()));
  text.advance(letters.size());
}

/// Prints SEQ and QUAL for bases [begin, end) as SAM stores them.
void print_letters(const SamPrinter::Subject& subject, bool reverse, std::size_t begin, std::size_t end,
                   ByteBuffer& text) {
  const std::string_view qualities = subject.read.qualities;
  text << (begin == end ? "*" : subject.placed.strand(reverse).substr(begin, end - begin)) << '\t';
  if (begin == end || qualities.empty()) {
    text << '*';
  } else if (reverse) {
    append_reversed(qualities.substr(qualities.size() - end, end - begin), text);
  } else {
    text << qualities.substr(begin, end - begin);
  }
}

void print_kept_tags(std::string_view tags, bool reverse, bool is_whole, ByteBuffer& text) {
  for (take_field(tags); !tags.empty();) {
    const std::string_view tag = take_field(tags);
    if (!is_whole && needs_whole_read(tag)) continue;
    const std::size_t kept = reverse && follows_strand(tag) ? 5 : tag.size();
    append_reversed(tag.substr(kept), text << '\t' << tag.substr(0, kept));
  }
}

}  // namespace

void SamPrinter::print(const Subject& subject, ByteBuffer& text) const {
  const Hit* primary = primary_of(&subject.outcome);
  print_record(subject, primary, Role::kPrimary, text);
  if (primary == nullptr) return;
  for (const Hit& part : subject.outcome.parts().subspan(1)) print_record(subject, &part, Role::kOtherPart, text);
  if (!subject.shows_every_rival) return;
  for (const Hit& rival : subject.outcome.rivals()) print_record(subject, &rival, Role::kRival, text);
}

unsigned SamPrinter::flags_of(const Subject& subject, const Hit* hit, const Hit* mate, Role role) const {
  unsigned flags = subject.read.flags | (hit == nullptr ? BAM_FUNMAP : 0) | (is_reverse(hit) ? BAM_FREVERSE : 0);
  if (role != Role::kPrimary)
    flags |= role == Role::kRival || options_.marks_parts_secondary ? BAM_FSECONDARY : BAM_FSUPPLEMENTARY;
  if (subject.mates_outcome == nullptr) return flags;
  return flags | BAM_FPAIRED | (subject.is_proper ? BAM_FPROPER_PAIR : 0) | (mate == nullptr ? BAM_FMUNMAP : 0) |
         (is_reverse(mate) ? BAM_FMREVERSE : 0);
}

void SamPrinter::print_mate_columns(const Subject& subject, const Hit* hit, const Hit* mate, ByteBuffer& text) const {
  // An unmapped read stands where its mate's primary record does.
  const Hit* there = mate != nullptr || subject.mates_outcome == nullptr ? mate : primary_of(&subject.outcome);
  if (there == nullptr) {
    text << "*\t0\t0\t";
    return;
  }
  const bool is_same_sequence = hit == nullptr || hit->place->sequence == there->place->sequence;
  const auto five_prime = [](const Hit* one) { return is_reverse(one) ? one->alignment.end : one->alignment.start; };
  text << (is_same_sequence ? "=" : name_of(*there)) << '\t' << there->alignment.start + 1 << '\t'
       << (is_same_sequence && hit != nullptr && mate != nullptr ? five_prime(mate) - five_prime(hit) : 0) << '\t';
}

void SamPrinter::print_record(const Subject& subject, const Hit* hit, Role role, ByteBuffer& text) const {
  const Hit* mate = primary_of(subject.mates_outcome);
  text << subject.read.name << '\t' << flags_of(subject, hit, mate, role) << '\t';
  if (const Hit* here = hit != nullptr ? hit : mate) {
    text << name_of(*here) << '\t' << here->alignment.start + 1 << '\t';
  } else {
    text << "*\t0\t";
  }
  const bool is_hard_clipped = role != Role::kPrimary && !options_.soft_clips_parts;
  std::pair<std::size_t, std::size_t> shown{0, subject.read.bases.size()};
  if (hit == nullptr) {
    text << "0\t*\t";
  } else {
    print_cigar(*hit, is_hard_clipped ? 'H' : 'S', text << hit->mapq << '\t') << '\t';
    if (is_hard_clipped) shown = {hit->alignment.read_start, hit->alignment.read_end};
    if (role == Role::kRival) shown = {0, 0};
  }
  print_mate_columns(subject, hit, mate, text);
  print_letters(subject, is_reverse(hit), shown.first, shown.second, text);

  if (hit != nullptr) text << "\tNM:i:" << hit->alignment.edits << "\tMD:Z:" << hit->alignment.differences.view();
  if (mate != nullptr) print_cigar(*mate, 'S', text << "\tMC:Z:") << "\tMQ:i:" << mate->mapq;
  text << "\tAS:i:" << (hit != nullptr ? hit->alignment.score : 0);
  if (role != Role::kRival) text << "\tXS:i:" << (hit != nullptr ? hit->rival_score : 0);
  if (!options_.read_group_id.empty()) text << "\tRG:Z:" << options_.read_group_id;
  if (hit != nullptr && role != Role::kRival) print_other_places(subject, *hit, text);
  if (role == Role::kPrimary && subject.placed.haplotype_place != nullptr) {
    append_tag_place(text << "\tzh:Z:", index_, *subject.placed.haplotype_place);
  }
  print_kept_tags(subject.read.tags, is_reverse(hit), shown.second - shown.first == subject.read.bases.size(), text);
  text << '\n';
}

void SamPrinter::print_other_places(const Subject& subject, const Hit& hit, ByteBuffer& text) const {
  const std::span<const Hit> parts = subject.outcome.parts();
  if (parts.size() > 1) text << "\tSA:Z:";
  for (const Hit& part : parts) {
    if (&part == &hit) continue;
    text << name_of(part) << ',' << part.alignment.start + 1 << (is_reverse(&part) ? ",-," : ",+,");
    print_cigar(part, 'S', text) << ',' << part.mapq << ',' << part.alignment.edits << ';';
  }
  const char* lead = "\tXA:Z:";
  for (const Hit& rival : subject.outcome.rivals()) {
    if (subject.shows_every_rival || &parts[rival.part] != &hit) continue;
    text << std::exchange(lead, "") << name_of(rival) << (is_reverse(&rival) ? ",-" : ",+") << rival.alignment.start + 1
         << ',';
    print_cigar(rival, 'S', text) << ',' << rival.alignment.edits << ';';
  }
}

}  // namespace tseed::app
