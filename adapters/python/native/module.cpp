// The native half of the Python package. Each call takes one batch, and _index.py gives each thread its own handles.
#include <tunnelseed_align.h>

#include "adapters/python/native/imputing.hpp"

namespace tseed::python {
namespace {

Object open_index(PyObject* arguments) {
  const char* path = nullptr;
  int verifies = 0;
  int copies = 0;
  parse(arguments, "ypp", &path, &verifies, &copies);
  tseed_open_options options;
  tseed_open_options_init(&options, sizeof options);
  options.flags = (verifies != 0 ? 0 : TSEED_OPEN_NO_VERIFY) | (copies != 0 ? TSEED_OPEN_COPY : 0);
  tseed_index* index = nullptr;
  check(without_lock([&] { return tseed_index_open(path, &options, &index); }));
  Object handle = wrap<tseed_index_close>(index);
  const Object contigs = make_list(0, tseed_index_info(index)->reference_sequences, [&](std::uint64_t sequence) {
    const char* name = nullptr;
    std::uint64_t length = 0;
    check(tseed_index_sequence(index, sequence, &name, &length, nullptr));
    return make_tuple(plain_tuple(), name, length);
  });
  return make_tuple(plain_tuple(), std::move(handle), owned(PyList_AsTuple(contigs.get())));
}

Object new_workspace(PyObject* arguments) {
  PyObject* index = nullptr;
  parse(arguments, "O", &index);
  tseed_workspace* workspace = nullptr;
  check(tseed_workspace_create(unwrap<tseed_index>(index), &workspace));
  return wrap<tseed_workspace_destroy>(workspace);
}

Object new_aligner(PyObject* arguments) {
  PyObject* index = nullptr;
  const char* preset = nullptr;
  PyObject* secondary = nullptr;
  int tells_mismatches = 0;
  tseed_insert_size size{};
  parse(arguments, "OsOpdd", &index, &preset, &secondary, &tells_mismatches, &size.mean, &size.deviation);
  tseed_align_options options;
  check(tseed_align_options_preset(&options, sizeof options, preset));
  const bool shows_rivals =
      secondary == Py_None ? options.secondaries == TSEED_SECONDARY_BEST : PyObject_IsTrue(secondary) == 1;
  options.secondaries = shows_rivals ? TSEED_SECONDARY_BEST : TSEED_SECONDARY_NONE;
  options.flags |= tells_mismatches != 0 ? TSEED_ALIGN_EQX : 0;
  tseed_aligner* aligner = nullptr;
  check(tseed_aligner_create(unwrap<tseed_index>(index), &options, &aligner));
  Object handle = wrap<tseed_aligner_destroy>(aligner);
  if (size.mean == 0) return handle;
  // As for bwa's -I. The library refuses what is out of range.
  const auto bound = [&](double deviations) {
    const double distance = size.mean + deviations * size.deviation;
    return static_cast<std::uint32_t>(distance > 0 ? std::min<double>(distance, TSEED_MAX_PENALTY) : 0);
  };
  size.shortest = bound(-4);
  size.longest = bound(4);
  check(tseed_aligner_set_insert_size(aligner, TSEED_PAIR_FR, &size));
  return handle;
}

Object new_learner(PyObject* /*arguments*/) {
  tseed_learner* learner = nullptr;
  check(tseed_learner_create(&learner));
  return wrap<tseed_learner_destroy>(learner);
}

Object reference(PyObject* arguments) {
  PyObject* index = nullptr;
  std::array<long long, 3> numbers{};
  auto& [sequence, start, length] = numbers;
  parse(arguments, "OLLL", &index, &sequence, &start, &length);
  std::string bases(as_option(length, "the length"), 'N');
  check(tseed_index_extract(unwrap<tseed_index>(index), sequence, start, length, TSEED_ASCII, bases.data()));
  return to_python(bases);
}

Object seeds(PyObject* arguments) {
  PyObject* handle = nullptr;
  PyObject* batch = nullptr;
  PyObject* seed_class = nullptr;
  long long min_length = 0;
  long long min_count = 0;
  parse(arguments, "OO!LLO", &handle, &PyTuple_Type, &batch, &min_length, &min_count, &seed_class);
  tseed_search_options options;
  tseed_search_options_init(&options, sizeof options);
  options.min_length = as_option(min_length, "min_length");
  options.min_count = as_option(min_count, "min_count");
  auto* workspace = unwrap<tseed_workspace>(handle);
  const auto reads = reads_in<tseed_read>(batch);
  const tseed_results* found = nullptr;
  check(without_lock([&] { return tseed_seed_batch(workspace, &options, reads.data(), reads.size(), &found); }));
  return make_list(0, reads.size(), [&](std::uint64_t read) {
    return make_list(found->first_seed[read], found->first_seed[read + 1], [&](std::uint64_t number) {
      const tseed_seed& seed = found->seeds[number];
      return make_tuple(seed_class, seed.start, seed.end, seed.count);
    });
  });
}

Object chains(PyObject* arguments) {
  PyObject* handle = nullptr;
  PyObject* batch = nullptr;
  PyObject* names = nullptr;
  PyObject* chain_class = nullptr;
  PyObject* anchor_class = nullptr;
  long long min_length = 0;
  long long max_rivals = 0;
  parse(arguments, "OO!LLOOO", &handle, &PyTuple_Type, &batch, &min_length, &max_rivals, &names, &chain_class,
        &anchor_class);
  tseed_chain_options options;
  tseed_chain_options_init(&options, sizeof options);
  options.min_length = as_option(min_length, "min_length");
  options.max_rivals = as_option(max_rivals, "max_rivals");
  auto* workspace = unwrap<tseed_workspace>(handle);
  const auto reads = reads_in<tseed_read>(batch);
  const tseed_chains* found = nullptr;
  check(without_lock([&] { return tseed_chain_batch(workspace, &options, reads.data(), reads.size(), &found); }));
  const auto make_anchor = [&](std::uint64_t number) {
    const tseed_anchor& anchor = found->anchors[number];
    return make_tuple(anchor_class, anchor.offset, anchor.read_start, anchor.length);
  };
  const auto make_chain = [&](std::uint64_t number) {
    const tseed_chain& chain = found->chains[number];
    return make_tuple(chain_class, shared(PyTuple_GetItem(names, chain.sequence)), chain.start, chain.end,
                      chain.reverse != 0, chain.mapq,
                      make_list(found->first_anchor[number], found->first_anchor[number + 1], make_anchor),
                      chain.read_start, chain.read_end, chain.score, (chain.flags & TSEED_CHAIN_RIVAL) != 0);
  };
  return make_list(0, reads.size(), [&](std::uint64_t read) {
    return make_list(found->first_chain[read], found->first_chain[read + 1], make_chain);
  });
}

/// An empty string stands for none.
std::vector<const void*> qualities_in(PyObject* tuple, std::span<const tseed_query> queries) {
  const auto strings = strings_in<tseed_read>(tuple);
  std::vector<const void*> qualities(queries.size());
  for (std::size_t i = 0; i < std::min(strings.size(), queries.size()); ++i) {
    if (strings[i].length == 0) continue;
    if (strings[i].length != queries[i].length) raise(error_class, "a read has not as many qualities as bases");
    const std::span letters(static_cast<const char*>(strings[i].bases), strings[i].length);
    if (std::ranges::any_of(letters, [](char letter) { return letter < '!' || letter > '~'; }))
      raise(error_class, "a quality is not a printable ASCII character");
    qualities[i] = letters.data();
  }
  return qualities;
}

/// With a learner, the reads are pairs.
Object align(PyObject* arguments) {
  PyObject* handle = nullptr;
  PyObject* batch = nullptr;
  PyObject* given_qualities = nullptr;
  PyObject* learning = nullptr;
  PyObject* names = nullptr;
  PyObject* alignment_class = nullptr;
  parse(arguments, "OO!O!OOO", &handle, &PyTuple_Type, &batch, &PyTuple_Type, &given_qualities, &learning, &names,
        &alignment_class);
  auto* aligner = unwrap<tseed_aligner>(handle);
  auto* learner = learning == Py_None ? nullptr : unwrap<tseed_learner>(learning);
  auto queries = reads_in<tseed_query>(batch);
  for (std::size_t i = 0; learner != nullptr && i < queries.size(); i += 2) queries[i].flags = TSEED_QUERY_FIRST_MATE;
  const std::vector<const void*> qualities = qualities_in(given_qualities, queries);
  const tseed_records* found = nullptr;
  check(without_lock([&] {
    tseed_status status = tseed_align_begin_with_qualities(aligner, queries.data(), qualities.data(), queries.size());
    if (status == TSEED_OK && learner != nullptr) status = tseed_align_learn(aligner, learner);
    return status == TSEED_OK ? tseed_align_finish(aligner, &found) : status;
  }));
  std::string cigar;
  const auto make_alignment = [&](std::uint64_t number) {
    const tseed_record& record = found->records[number];
    cigar.clear();
    for (const std::uint32_t operation : std::span(record.cigar, record.cigar_length))
      cigar.append(std::to_string(operation >> 4)) += TSEED_CIGAR_LETTERS[operation & 15];
    return make_tuple(alignment_class, shared(PyTuple_GetItem(names, record.sequence)), record.start, record.end,
                      (record.flags & TSEED_RECORD_REVERSE) != 0, record.mapq, std::string_view(cigar),
                      record.read_start, record.read_end, record.score, record.edits, record.md, record.flags,
                      record.template_length);
  };
  return make_list(0, queries.size(), [&](std::uint64_t read) {
    const std::uint64_t first = found->first_record[read];
    const bool is_mapped = (found->records[first].flags & TSEED_RECORD_UNMAPPED) == 0;
    return make_list(first, is_mapped ? found->first_record[read + 1] : first, make_alignment);
  });
}

std::array<PyMethodDef, 14> functions{{{"open_index", entry<open_index>, METH_VARARGS, nullptr},
                                       {"new_workspace", entry<new_workspace>, METH_VARARGS, nullptr},
                                       {"new_aligner", entry<new_aligner>, METH_VARARGS, nullptr},
                                       {"new_learner", entry<new_learner>, METH_VARARGS, nullptr},
                                       {"reference", entry<reference>, METH_VARARGS, nullptr},
                                       {"seeds", entry<seeds>, METH_VARARGS, nullptr},
                                       {"chains", entry<chains>, METH_VARARGS, nullptr},
                                       {"align", entry<align>, METH_VARARGS, nullptr},
                                       {"open_panel", entry<open_panel>, METH_VARARGS, nullptr},
                                       {"new_sample", entry<new_sample>, METH_VARARGS, nullptr},
                                       {"add_reads", entry<add_reads>, METH_VARARGS, nullptr},
                                       {"impute", entry<impute>, METH_VARARGS, nullptr},
                                       {"haplotype", entry<haplotype>, METH_VARARGS, nullptr},
                                       {}}};

PyModuleDef definition{
    PyModuleDef_HEAD_INIT, "tunnelseed._native", nullptr, -1, functions.data(), nullptr, nullptr, nullptr, nullptr};

Object make_module(PyObject* /*arguments*/) {
  Object made = owned(PyModule_Create(&definition));
  error_class = checked(
      PyErr_NewExceptionWithDoc("tunnelseed.Error", "A failure, with the library's message.", nullptr, nullptr));
  if (PyModule_AddObjectRef(made.get(), "Error", error_class) != 0 ||
      PyModule_AddStringConstant(made.get(), "version", tseed_version()) != 0)
    throw Raised();
  return made;
}

}  // namespace
}  // namespace tseed::python

// NOLINTNEXTLINE(bugprone-reserved-identifier): Python makes this name from the module's.
PyMODINIT_FUNC PyInit__native() { return tseed::python::entry<tseed::python::make_module>(nullptr, nullptr); }
