#include "adapters/cli/seed_printer.hpp"

#include "adapters/cli/coverage.hpp"
#include "adapters/sequences/letter_kernels.hpp"

namespace tseed::app {

SeedPrinter::SeedPrinter(const SearchCommand& command, const tseed_index* index)
    : command_(command),
      index_(index),
      has_added_columns_(command.options.max_positions > 0 || command.has(TSEED_SEARCH_LOCI | TSEED_SEARCH_GENOMES)) {
  const tseed_info& info = *tseed_index_info(index);
  if (command.has(TSEED_SEARCH_LOCI)) loci_.emplace(index, LocusText::Use::kColumn);
  if (has_added_columns_) {
    sequences_ = list_sequences(index, command.options.max_positions > 0 ? info.sequences : info.reference_sequences);
  }
  for (std::uint64_t genome = 0; command.has(TSEED_SEARCH_GENOMES) && genome < info.genomes; ++genome) {
    const char* name = nullptr;
    check(tseed_index_genome(index, genome, &name));
    genome_names_ += ',' + escaped(name, "%,", false);
    genome_starts_.push_back(genome_names_.size());
  }
}

void SeedPrinter::print(std::span<const TextRecord> reads, const tseed_results& results, ByteBuffer& text) const {
  for (std::size_t i = 0; i < reads.size(); ++i) {
    const Item read{reads[i].name, reads[i].bases, reads[i].bases.size(), list_of(results.seeds, results.first_seed, i),
                    results};
    if (command_.query == SearchKind::kLongestSuffix) {
      print_suffix(read, text);
      continue;
    }
    switch (command_.format) {
      case Format::kBed: print_bed(read, text); break;
      case Format::kPaf: print_paf(read, text); break;
      case Format::kFastmap: print_fastmap(read, text); break;
      case Format::kMatchingStatistics: print_matching_statistics(read, text); break;
      case Format::kGaps: print_gaps(read, text); break;
      case Format::kCoverage: print_coverage(read, text); break;
    }
  }
}

void SeedPrinter::print_bed(const Item& read, ByteBuffer& text) const {
  for (const tseed_seed& seed : read.seeds) {
    // One check for room, as a read may have a line for each base.
    char* const start = text.room_for(read.name.size() + 3 * (kMostDigits + 1));
    char* out = std::copy(read.name.begin(), read.name.end(), start);
    for (const std::uint64_t number : {seed.start, seed.end, seed.count}) {
      *out++ = '\t';
      out = write_number(out, number);
    }
    text.advance(out - start);
    if (has_added_columns_) print_added_columns(read.results, read.number_of(seed), text);
    text << '\n';
  }
}

void SeedPrinter::print_suffix(const Item& read, ByteBuffer& text) const {
  text << read.name << '\t' << read.length << '\t';
  if (read.seeds.empty()) {
    text << "0\t0\t0" << (loci_ ? "\t." : "") << (genome_names_.empty() ? "" : "\t.")
         << (command_.options.max_positions > 0 ? "\t0\n" : "\n");
    return;
  }
  const tseed_seed& seed = read.seeds[0];
  text << seed.end - seed.start << '\t' << seed.count << '\t' << read.results.rows[read.number_of(seed)];
  print_added_columns(read.results, read.number_of(seed), text);
  text << '\n';
}

void SeedPrinter::print_added_columns(const tseed_results& results, std::uint64_t seed, ByteBuffer& text) const {
  if (loci_) loci_->append(text << '\t', results, seed);
  if (results.first_genome != nullptr) {
    // Consecutive genomes are the rule, and their names are copied in one piece.
    const auto genomes = list_of(results.genomes, results.first_genome, seed);
    const std::size_t column = text.size();
    for (std::size_t i = 0; i < genomes.size();) {
      const std::size_t from = genome_starts_[genomes[i]];
      ++i;
      while (i < genomes.size() && genomes[i] == genomes[i - 1] + 1) ++i;
      text << std::string_view(genome_names_).substr(from, genome_starts_[genomes[i - 1] + 1] - from);
    }
    text.data()[column] = '\t';
  }
  if (results.first_position != nullptr) {
    const auto positions = list_of(results.positions, results.first_position, seed);
    text << '\t' << std::uint64_t{positions.size()};
    for (const tseed_place& position : positions)
      append_place(text << '\t', sequences_[position.sequence].name, position);
  }
}

void SeedPrinter::print_paf(const Item& read, ByteBuffer& text) const {
  const tseed_results& results = read.results;
  for (const tseed_seed& seed : read.seeds) {
    const std::uint64_t number = read.number_of(seed);
    const std::uint64_t length = seed.end - seed.start;
    const auto places = loci_ ? list_of(results.loci, results.first_locus, number)
                              : list_of(results.positions, results.first_position, number);
    const auto start_line = [&](std::uint64_t start, std::uint64_t end) -> ByteBuffer& {
      return text << read.name << '\t' << read.length << '\t' << start << '\t' << end << '\t';
    };
    if (places.empty()) start_line(seed.start, seed.end) << "*\t*\t0\t0\t0\t0\t0\t0\tzn:i:" << seed.count << '\n';
    for (const tseed_place& place : places) {
      const SequenceInfo& target = sequences_[place.sequence];
      // What would lie beyond either end of the target is cut from the query too.
      const bool is_inferred = loci_ && place.exact == 0;
      const std::uint64_t before = is_inferred ? results.overhangs[&place - results.loci] : 0;
      const std::uint64_t columns = std::min(length - before, target.length - place.offset);
      const std::uint64_t start = place.reverse != 0 ? seed.end - before - columns : seed.start + before;
      start_line(start, start + columns) << (place.reverse != 0 ? "-\t" : "+\t") << target.name << '\t' << target.length
                                         << '\t' << place.offset << '\t' << place.offset + columns << '\t'
                                         << (is_inferred ? count_matches(read.bases.substr(start, columns), place)
                                                         : columns)
                                         << '\t' << columns << "\t255\tzn:i:" << seed.count;
      if (loci_) text << (is_inferred ? "\tzx:i:0" : "\tzx:i:1");
      text << '\n';
    }
  }
}

std::uint64_t SeedPrinter::count_matches(std::string_view bases, const tseed_place& place) const {
  std::array<char, 1024> target;
  std::uint64_t matches = 0;
  for (std::size_t done = 0; done < bases.size(); done += target.size()) {
    const std::size_t count = std::min(target.size(), bases.size() - done);
    check(tseed_index_reference(index_, place.sequence, place.offset + done, count, TSEED_ASCII, target.data()));
    for (std::size_t i = 0; i < count; ++i) {
      const bool is_match = place.reverse != 0 ? complement_of(bases[bases.size() - 1 - done - i]) == target[i]
                                               : complement_of(bases[done + i]) == complement_of(target[i]);
      matches += is_match ? 1 : 0;
    }
  }
  return matches;
}

void SeedPrinter::print_fastmap(const Item& read, ByteBuffer& text) const {
  text << "SQ\t" << read.name << '\t' << read.length << '\n';
  for (const tseed_seed& seed : read.seeds) {
    text << "EM\t" << seed.start << '\t' << seed.end << '\t' << seed.count;
    if (seed.count > command_.options.max_positions) {
      // bwa follows the star with an empty line.
      text << "\t*\n\n";
      continue;
    }
    for (const tseed_place& place :
         list_of(read.results.positions, read.results.first_position, read.number_of(seed))) {
      text << '\t' << sequences_[place.sequence].name << (place.reverse != 0 ? ":-" : ":+") << place.offset + 1;
    }
    text << '\n';
  }
  text << "//\n";
}

/// The longest match from a position ends where the last SMEM that starts at or before it does.
void SeedPrinter::print_matching_statistics(const Item& read, ByteBuffer& text) {
  text << read.name << '\t' << read.length << '\t';
  auto next = read.seeds.begin();
  std::uint64_t end = 0;
  for (std::uint64_t at = 0; at < read.length; ++at) {
    if (next != read.seeds.end() && next->start == at) end = next++->end;
    if (at > 0) text << ',';
    text << std::max(end, at) - at;
  }
  text << (read.length == 0 ? ".\n" : "\n");
}

void SeedPrinter::print_gaps(const Item& read, ByteBuffer& text) const {
  std::uint64_t gap_start = 0;
  const auto end_gap = [&](std::uint64_t start, std::uint64_t end) {
    if (start - gap_start >= command_.shortest_gap) {
      text << read.name << '\t' << gap_start << '\t' << start << '\t' << read.length << '\n';
    }
    gap_start = end;
  };
  for_each_covered(read.seeds, end_gap);
  end_gap(read.length, read.length);
}

void SeedPrinter::print_coverage(const Item& read, ByteBuffer& text) {
  if (!read.seeds.empty()) text << read.name << '\t' << read.length << '\t' << covered_bases(read.seeds) << '\n';
}

}  // namespace tseed::app
