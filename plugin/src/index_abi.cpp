#include "plugin/src/boundary.hpp"
#include "plugin/src/index_handle.hpp"

using namespace tseed;

namespace {

static_assert(kFormatVersion == TSEED_FORMAT_VERSION);

constexpr tseed_open_options kOpenDefaults{sizeof(tseed_open_options), 0, 1, 0};

tseed_info describe(const OpenIndex& opened, u64 file_bytes) {
  const Parameters& parameters = opened.stored_facts().parameters;
  return {.size = sizeof(tseed_info),
          .format_version = opened.stored_version(),
          .file_bytes = file_bytes,
          .sections = opened.stored_facts().section_bytes.size(),
          .sequences = parameters.sequences,
          .reference_sequences = parameters.reference_sequences,
          .genomes = parameters.genomes,
          .bases = parameters.rows() / 2,
          .rows = parameters.text_length - 1,
          .reference_rows = parameters.reference_length - 1,
          .runs = parameters.bwt_runs,
          .tunnel_length = parameters.tunnel_length,
          .stride = parameters.stride,
          .depth = parameters.depth,
          .copies = parameters.copies,
          .table_k = parameters.table_k,
          .nodes = opened.index().tunnels.node_count(),
          .open_nodes = parameters.open_nodes,
          .entrance_rows = parameters.entrance_rows,
          .marked_rows = parameters.marked_rows,
          .alt_sequences = opened.index().catalog.alt_count(),
          .has_notes = opened.index().notes.exist() ? 1U : 0U};
}

const tseed_info& info_of(const tseed_index* index) {
  require(index != nullptr, "the index is NULL");
  return index->info;
}

std::span<u8> checked_region(const tseed_index* index, u64 sequence, u64 offset, u64 length, void* bases) {
  const u64 whole = index->index.catalog.sequence_length(sequence);
  require(offset <= whole && length <= whole - offset, "the range runs past the end of the sequence");
  require(bases != nullptr || length == 0, "the buffer is NULL");
  return {static_cast<u8*>(bases), length};
}

}  // namespace

tseed_index::tseed_index(const std::string& path, const tseed_open_options& options)
    : file(path, (options.flags & TSEED_OPEN_COPY) != 0, Workers(options.threads)),
      opened(file.bytes(), (options.flags & TSEED_OPEN_NO_VERIFY) == 0, Workers(options.threads)),
      index(opened.index()),
      info(describe(opened, file.bytes().size())),
      threads(options.threads) {}

void tseed_open_options_init(tseed_open_options* options, size_t size) { init_options(options, size, kOpenDefaults); }

tseed_status tseed_index_open(const char* path, const tseed_open_options* options, tseed_index** index) {
  return guarded([&] {
    clear_result(index);
    require(path != nullptr, "the path is NULL");
    const tseed_open_options chosen = read_options(options, kOpenDefaults);
    require_known_kernels();
    require_known_flags(chosen.flags, TSEED_OPEN_NO_VERIFY | TSEED_OPEN_COPY);
    try {
      *index = new tseed_index(path, chosen);
    } catch (const Error& error) {
      // The file's contents are checked as bytes in memory, which have no name.
      if (error.fault() == Fault::kIo) throw;
      throw Error(error.fault(), path + std::string(": ") + error.what());
    }
  });
}

void tseed_index_close(tseed_index* index) { const IndexUse last(index); }

const tseed_info* tseed_index_info(const tseed_index* index) { return index == nullptr ? nullptr : &index->info; }

tseed_status tseed_index_sequence(const tseed_index* index, uint64_t sequence, const char** name, uint64_t* length,
                                  uint32_t* genome) {
  return guarded([&] {
    if (name != nullptr) *name = nullptr;
    require(sequence < info_of(index).sequences, "there is no sequence with that number");
    const Catalog& catalog = index->index.catalog;
    if (name != nullptr) *name = catalog.sequence_name(sequence).data();
    if (length != nullptr) *length = catalog.sequence_length(sequence);
    if (genome != nullptr) *genome = catalog.genome_of(sequence);
  });
}

tseed_status tseed_index_dictionary(const tseed_index* index, uint64_t rank, uint64_t* sequence) {
  return guarded([&] {
    require(sequence != nullptr, "the pointer for the result is NULL");
    require(rank < info_of(index).reference_sequences + index->info.alt_sequences,
            "there is no sequence with that rank");
    *sequence = index->index.catalog.dictionary_sequence(rank);
  });
}

tseed_status tseed_index_genome(const tseed_index* index, uint64_t genome, const char** name) {
  return guarded([&] {
    clear_result(name);
    require(genome < info_of(index).genomes, "there is no genome with that number");
    *name = index->index.catalog.genome_name(genome).data();
  });
}

tseed_status tseed_index_section(const tseed_index* index, uint64_t section, const char** name, uint64_t* bytes) {
  return guarded([&] {
    if (name != nullptr) *name = nullptr;
    require(section < info_of(index).sections, "there is no section with that number");
    if (name != nullptr) *name = index->opened.stored_facts().section_bytes[section].first;
    if (bytes != nullptr) *bytes = index->opened.stored_facts().section_bytes[section].second;
  });
}

tseed_status tseed_index_reference(const tseed_index* index, uint64_t sequence, uint64_t offset, uint64_t length,
                                   uint32_t encoding, void* bases) {
  return guarded([&] {
    require(sequence < info_of(index).reference_sequences, "there is no reference sequence with that number");
    const std::span<u8> codes = checked_region(index, sequence, offset, length, bases);
    const bool wants_letters = to_encoding(encoding) == Encoding::kAscii;
    index->index.catalog.copy_reference(sequence, offset, codes);
    if (wants_letters) spell_codes(codes);
  });
}

tseed_status tseed_index_extract(const tseed_index* index, uint64_t sequence, uint64_t offset, uint64_t length,
                                 uint32_t encoding, void* bases) {
  return guarded([&] {
    require(sequence < info_of(index).sequences, "there is no sequence with that number");
    const std::span<u8> letters = checked_region(index, sequence, offset, length, bases);
    const bool wants_letters = to_encoding(encoding) == Encoding::kAscii;
    if (sequence < index->info.reference_sequences) {
      index->index.catalog.copy_reference(sequence, offset, letters);
    } else {
      index->opened.text_rows(Workers(index->threads)).copy(index->index, sequence, offset, letters);
    }
    if (wants_letters) index->index.catalog.spell(sequence, offset, letters);
  });
}

tseed_status tseed_index_upgrade(const tseed_index* index, const char* path) {
  return guarded([&] {
    require(index != nullptr, "the index is NULL");
    require(path != nullptr && *path != '\0', "the path is NULL or empty");
    PendingFile output(path);
    index->opened.write(output.file(), Workers(index->threads));
    output.commit();
  });
}
