#include "adapters/cli/chain_printer.hpp"

#include "adapters/common/place_text.hpp"

namespace tseed::app {

ChainPrinter::ChainPrinter(const tseed_index* index) : index_(index) {
  for (const SequenceInfo& sequence : list_sequences(index, tseed_index_info(index)->reference_sequences)) {
    targets_.push_back(std::string(sequence.name) + '\t' + std::to_string(sequence.length) + '\t');
  }
}

void ChainPrinter::print(std::span<const TextRecord> reads, const tseed_chains& found, ByteBuffer& text) const {
  for (std::size_t read = 0; read < reads.size(); ++read) {
    const std::uint64_t first = found.first_chain[read];
    const std::uint64_t end = found.first_chain[read + 1];
    for (std::uint64_t chain = first; chain < std::max(end, first + 1); ++chain) {
      text << reads[read].name << '\t' << std::uint64_t{reads[read].bases.size()} << '\t';
      if (chain == end) {
        text << "0\t0\t*\t*\t0\t0\t0\t0\t0\t0";
      } else {
        print_chain(found.chains[chain], found.first_anchor[chain + 1] - found.first_anchor[chain], text);
      }
      if (chain == first) {
        for (const tseed_place& place : list_of(found.haplotype_places, found.first_haplotype_place, read)) {
          append_tag_place(text << "\tzh:Z:", index_, place);
        }
      }
      text << '\n';
    }
  }
}

void ChainPrinter::print_chain(const tseed_chain& chain, std::uint64_t anchors, ByteBuffer& text) const {
  text << chain.read_start << '\t' << chain.read_end << (chain.reverse != 0 ? "\t-\t" : "\t+\t")
       << targets_[chain.sequence] << chain.start << '\t' << chain.end << '\t' << chain.matches << '\t' << chain.columns
       << '\t' << std::uint32_t{chain.mapq};
  const bool is_rival = (chain.flags & TSEED_CHAIN_RIVAL) != 0;
  text << (is_rival ? "\ttp:A:S\tcm:i:" : "\ttp:A:P\tcm:i:") << anchors << "\ts1:i:" << chain.score;
  if (!is_rival) text << "\ts2:i:" << chain.rival_score;
}

}  // namespace tseed::app
