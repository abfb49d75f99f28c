#include <cstdlib>

#include "core/index/index_file.hpp"
#include "tests/unit/built_index.hpp"

namespace {

using namespace tseed;

struct Sound {
  test::Random random{1};
  test::Pangenome pangenome = test::random_pangenome(random);
  std::string file = test::build_index(pangenome, {});
  std::vector<std::string> reads = test::random_reads(random, pangenome, 10);
  SearchOptions options{.max_positions = 3, .loci = true};
  std::vector<test::Stretch> seeds = test::stretches_of(test::BuiltIndex(file).search(reads, options).seeds.items);
};

/// What a caller may ask of an index that was opened without its checksums and is never searched.
void describe_unverified(const std::string& file) {
  std::vector<u64> words(divide_up(file.size(), sizeof(u64)));
  file.copy(reinterpret_cast<char*>(words.data()), file.size());
  const Sections sections = read_sections({reinterpret_cast<const u8*>(words.data()), file.size()}, false, Workers(1));
  const Index index(sections);
  for (u64 i = 0; i < std::min<u64>(index.parameters.sequences, 20); ++i) {
    if (index.catalog.sequence_name(i).size() > file.size()) std::abort();
  }
}

}  // namespace

/// The input is a list of edits to a sound index: three bytes of offset and one of value each. Random bytes would
/// never pass the header.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const Sound sound;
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
  if (header.section_count > kSectionCount + 8) return 0;
  header.checksum = table_checksum(test::bytes_of(file));
  std::memcpy(file.data(), &header, sizeof header);
  try {
    describe_unverified(file);
  } catch (const Error& error) {
    if (*error.what() == '\0') std::abort();
  }
  return 0;
}
