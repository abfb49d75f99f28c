#include "tests/unit/built_index.hpp"

#include <cstdlib>
#include <fstream>

#include "core/indexing/builder.hpp"

namespace tseed::test {

std::vector<Read> views_of(const std::vector<std::string>& reads) {
  std::vector<Read> views;
  views.reserve(reads.size());
  for (const std::string& read : reads) views.push_back({read.data(), read.size()});
  return views;
}

u64 case_count(u64 usual) {
  const char* asked = std::getenv("TUNNELSEED_CASES");  // NOLINT(concurrency-mt-unsafe)
  return asked == nullptr ? usual : std::stoull(asked);
}

TemporaryDirectory::TemporaryDirectory() {
  std::string pattern = std::filesystem::temp_directory_path() / "tunnelseed-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw_io_error(pattern, "create", errno);
  path_ = pattern;
}

TemporaryDirectory::~TemporaryDirectory() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

u64 TemporaryDirectory::file_count() const { return std::distance(std::filesystem::directory_iterator(path_), {}); }

std::string read_file(const std::string& path) {
  std::string bytes(std::filesystem::file_size(path), '\0');
  std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes));
  return bytes;
}

std::span<const u8> bytes_of(std::string_view text) { return {reinterpret_cast<const u8*>(text.data()), text.size()}; }

std::string build_index(const Pangenome& pangenome, const BuildOptions& options) {
  const TemporaryDirectory directory;
  Builder builder(directory.file("index"), options);
  for (const Sequence& sequence : pangenome) {
    builder.add({sequence.name, {}, {}, sequence.is_reference}, bytes_of(sequence.bases), Encoding::kAscii);
  }
  builder.finish();
  return read_file(directory.file("index"));
}

BuiltIndex::BuiltIndex(std::string_view file, bool checks_sections)
    : bytes_(PackedVector::of_bytes(file.data(), file.size())),
      opened_({bytes_.data<u8>(), file.size()}, checks_sections, Workers(1)),
      workspace_(opened_.index()) {}

const Results& BuiltIndex::search(const std::vector<std::string>& reads, const SearchOptions& options) {
  return workspace_.search(views_of(reads), options);
}

const ChainResults& BuiltIndex::chain(const std::vector<std::string>& reads, const ChainOptions& options) {
  return workspace_.chaining().chain(views_of(reads), options);
}

std::vector<Stretch> stretches_of(std::span<const Seed> seeds) {
  std::vector<Stretch> stretches;
  for (const Seed& seed : seeds) stretches.push_back({seed.start, seed.end, seed.count});
  return stretches;
}

std::vector<Occurrence> occurrences_of(std::span<const Place> places) {
  std::vector<Occurrence> found;
  for (const Place& place : places) found.push_back({place.sequence, place.offset, place.reverse});
  std::sort(found.begin(), found.end());
  return found;
}

}  // namespace tseed::test
