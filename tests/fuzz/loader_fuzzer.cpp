#include <cstdlib>

#include "core/index/index_file.hpp"
#include "tests/unit/built_index.hpp"

namespace {

using namespace tseed;

struct Sound {
  explicit Sound(std::string bytes) : file(std::move(bytes)) {
    test::BuiltIndex built(file);
    std::string bases(built.index().catalog.sequence_length(0), 'N');
    const std::span<u8> codes(reinterpret_cast<u8*>(bases.data()), bases.size());
    built.index().catalog.copy_reference(0, 0, codes);
    spell_codes(codes);
    test::Random random(1);
    reads = test::random_reads(random, {{"ref", bases, true}}, 10);
    seeds = test::stretches_of(built.search(reads, options).seeds.items);
  }

  std::string file;
  std::vector<std::string> reads;
  SearchOptions options{.max_positions = 3, .loci = true};
  std::vector<test::Stretch> seeds;
};

/// What a caller may ask of an index that was opened without its checksums and is never searched.
void describe_unverified(const std::string& file) {
  const test::BuiltIndex built(file, false);
  for (u64 i = 0; i < std::min<u64>(built.index().parameters.sequences, 20); ++i) {
    if (built.index().catalog.sequence_name(i).size() > file.size()) std::abort();
  }
}

}  // namespace

/// The input is a list of edits to a sound index of any format: three bytes of offset and one of value each. Random
/// bytes would never pass the header.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const std::array kSounds = {Sound(test::read_file(TSEED_EXAMPLE_DATA "format-1/pan.tsi")),
                                     Sound(test::read_file(TSEED_EXAMPLE_DATA "format-2/pan.tsi")),
                                     Sound(test::read_file(TSEED_EXAMPLE_DATA "format-3/pan.tsi"))};
  const Sound& sound = kSounds[size % kSounds.size()];
  constexpr std::size_t kTableAndParameters = 2048;
  std::string file = sound.file;
  for (; size >= 4; data += 4, size -= 4) {
    const std::size_t offset = data[0] | (data[1] << 8);
    if (data[2] == 0xFF) {
      file.resize(std::max<std::size_t>(offset, 1));
    } else {
      file[offset % std::min(file.size(), data[2] % 4 == 0 ? file.size() : kTableAndParameters)] =
          static_cast<char>(data[3]);
    }
  }
  try {
    test::BuiltIndex opened(file);
    if (test::stretches_of(opened.search(sound.reads, sound.options).seeds.items) != sound.seeds) std::abort();
  } catch (const Error& error) {
    if (file == sound.file || *error.what() == '\0') std::abort();
  }
  // With its checksum made right, a wrong table reaches the bounds checks.
  FileHeader header{};
  if (file.size() < kTableAndParameters) return 0;
  std::memcpy(&header, file.data(), sizeof header);
  if (sizeof header + (header.section_count + u64{2}) * sizeof(SectionEntry) > kTableAndParameters) return 0;
  header.checksum = table_checksum(test::bytes_of(file));
  std::memcpy(file.data(), &header, sizeof header);
  try {
    describe_unverified(file);
  } catch (const Error& error) {
    if (*error.what() == '\0') std::abort();
  }
  return 0;
}
