#include "adapters/common/place_text.hpp"

namespace tseed::app {

namespace {

constexpr std::string_view kReservedInTags = "%,;:";

}  // namespace

std::string escaped(std::string_view name, std::string_view reserved, bool ascii_only) {
  constexpr std::string_view kDigits = "0123456789ABCDEF";
  std::string text;
  for (const char letter : name) {
    const auto byte = static_cast<unsigned char>(letter);
    if (reserved.find(letter) != std::string_view::npos || (ascii_only && byte > '~')) {
      text += {'%', kDigits[byte >> 4], kDigits[byte & 15]};
    } else {
      text += letter;
    }
  }
  return text;
}

void append_tag_place(ByteBuffer& text, const tseed_index* index, const tseed_place& place) {
  const char* name = nullptr;
  check(tseed_index_sequence(index, place.sequence, &name, nullptr, nullptr));
  append_place(text, escaped(name, kReservedInTags, true), place);
}

LocusText::LocusText(const tseed_index* index, Use use) {
  for (const SequenceInfo& sequence : list_sequences(index, tseed_index_info(index)->reference_sequences)) {
    names_.push_back(use == Use::kTag ? escaped(sequence.name, kReservedInTags, true)
                                      : escaped(sequence.name, "%,", false));
  }
}

void LocusText::append(ByteBuffer& text, const tseed_results& results, std::uint64_t seed) const {
  const auto loci = list_of(results.loci, results.first_locus, seed);
  if (loci.empty()) text << '.';
  for (const tseed_place& locus : loci) {
    if (&locus != loci.data()) text << ',';
    append_place(text, names_[locus.sequence], locus);
  }
  if ((results.seeds[seed].flags & TSEED_SEED_LOCI_CAPPED) != 0) text << ",...";
}

}  // namespace tseed::app
