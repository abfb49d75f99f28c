#include "core/indexing/builder.hpp"
#include "plugin/src/boundary.hpp"
#include "plugin/src/index_handle.hpp"

using namespace tseed;

struct tseed_builder {
  tseed_build_options options;
  /// Null once the build has finished or failed, which frees its memory and files at once.
  std::unique_ptr<Builder> builder;
};

namespace {

static_assert(CatalogBuilder::kLongestSequence == TSEED_MAX_SEQUENCE_LENGTH &&
              CatalogBuilder::kLongestName == TSEED_MAX_NAME_LENGTH &&
              CatalogBuilder::kMostSequences == TSEED_MAX_SEQUENCES);

constexpr tseed_build_options kBuildDefaults = [] {
  tseed_build_options options{};
  options.size = sizeof options;
  options.threads = 1;
  return options;
}();

const char* or_empty(const char* text) { return text == nullptr ? "" : text; }

std::unique_ptr<Builder> take_builder(tseed_builder* handle) {
  require(handle != nullptr, "the builder is NULL");
  require(handle->builder != nullptr, "the builder has already finished or failed");
  return std::move(handle->builder);
}

tseed_status add(tseed_builder* handle, const SequenceLabel& label, const void* bases, std::size_t length,
                 decltype(&Builder::add) adder = &Builder::add) {
  return guarded([&] {
    std::unique_ptr<Builder> builder = take_builder(handle);
    require(bases != nullptr || length == 0, "the bases are NULL");
    (*builder.*adder)(label, {static_cast<const u8*>(bases), length}, to_encoding(handle->options.encoding));
    handle->builder = std::move(builder);
  });
}

}  // namespace

void tseed_build_options_init(tseed_build_options* options, size_t size) {
  init_options(options, size, kBuildDefaults);
}

tseed_status tseed_builder_create(const char* path, const tseed_build_options* options, tseed_builder** builder) {
  return guarded([&] {
    clear_result(builder);
    require(path != nullptr && *path != '\0', "the path is NULL or empty");
    const tseed_build_options chosen = read_options(options, kBuildDefaults);
    require_known_kernels();
    to_encoding(chosen.encoding);
    require(chosen.favour <= TSEED_FAVOUR_SIZE, "favour is not a TSEED_FAVOUR_ value");
    require((chosen.flags & ~u32{TSEED_BUILD_ESTIMATE}) == 0, "flags has an unknown bit");
    const BuildOptions core{.threads = chosen.threads,
                            .scratch_directory = or_empty(chosen.tmp_dir),
                            .max_memory = chosen.max_memory,
                            .tunnel_length = chosen.tunnel_length,
                            .stride = chosen.stride,
                            .depth = chosen.depth,
                            .copies = chosen.copies,
                            .table_k = chosen.table_k,
                            .favour = static_cast<Favour>(chosen.favour),
                            .only_estimates = (chosen.flags & TSEED_BUILD_ESTIMATE) != 0};
    const auto warn = [chosen](const std::string& message) {
      if (chosen.warning != nullptr) chosen.warning(chosen.user_data, message.c_str());
    };
    *builder = new tseed_builder{chosen, std::make_unique<Builder>(path, core, observer_for(chosen), warn)};
  });
}

tseed_status tseed_builder_add_reference(tseed_builder* builder, const char* name, const char* source,
                                         const void* bases, size_t length) {
  return add(builder, {or_empty(name), or_empty(source), {}, true}, bases, length);
}

tseed_status tseed_builder_add_alt(tseed_builder* builder, const char* name, const char* source, const void* bases,
                                   size_t length) {
  return add(builder, {or_empty(name), or_empty(source), {}, false}, bases, length, &Builder::add_alt);
}

tseed_status tseed_builder_add_sequence(tseed_builder* builder, const char* name, const char* source,
                                        const char* genome, const void* bases, size_t length) {
  return add(builder, {or_empty(name), or_empty(source), or_empty(genome), false}, bases, length);
}

tseed_status tseed_builder_add_index(tseed_builder* builder, const tseed_index* index) {
  return guarded([&] {
    std::unique_ptr<Builder> taken = take_builder(builder);
    require(index != nullptr, "the index is NULL");
    taken->add_index(index->index, index->opened.text_rows(Workers(builder->options.threads)),
                     index->opened.memory_bytes());
    builder->builder = std::move(taken);
  });
}

tseed_status tseed_builder_finish(tseed_builder* builder) {
  return guarded([&] { take_builder(builder)->finish(); });
}

tseed_status tseed_builder_estimate(tseed_builder* builder, tseed_build_needs* needs) {
  return guarded([&] {
    require(needs != nullptr && needs->size >= 2 * sizeof needs->size, "needs is NULL, or its size is not set");
    const Needs found = take_builder(builder)->estimate();
    const u32 size = std::min<u32>(needs->size, sizeof *needs);
    const tseed_build_needs all{size, 0, found.memory, found.least_memory, found.disk, found.index};
    std::memcpy(needs, &all, size);
  });
}

void tseed_builder_destroy(tseed_builder* builder) { delete builder; }
