#include "adapters/python/native/imputing.hpp"

#include <tunnelseed_impute.h>

namespace tseed::python {
namespace {

/// Lets an interrupt stop a long call, which then fails with Python's own exception set.
int is_interrupted(void* /*user_data*/, const char* /*stage*/, std::uint64_t /*done*/, std::uint64_t /*total*/) {
  const PyGILState_STATE state = PyGILState_Ensure();
  const int result = PyErr_Occurred() != nullptr ? 1 : PyErr_CheckSignals();
  PyGILState_Release(state);
  return result;
}

void check_long_call(tseed_status status) {
  if (status == TSEED_ERROR_CANCELLED) throw Raised();
  check(status);
}

tseed_region region_in(PyObject* tuple) {
  unsigned long long start = 0;
  unsigned long long end = 0;
  unsigned sequence = 0;
  parse(tuple, "IKK", &sequence, &start, &end);
  return {start, end, sequence, 0};
}

}  // namespace

Object open_panel(PyObject* arguments) {
  PyObject* index = nullptr;
  tseed_panel_options options;
  tseed_panel_options_init(&options, sizeof options);
  long long threads = 0;
  parse(arguments, "OyL", &index, &options.path, &threads);
  options.threads = as_option(threads, "threads");
  options.progress = is_interrupted;
  const auto* opened = unwrap<tseed_index>(index);
  tseed_panel* panel = nullptr;
  check_long_call(without_lock([&] { return tseed_panel_open(opened, &options, &panel); }));
  const char* why_unsaved = tseed_panel_describe(panel)->why_unsaved;
  return make_tuple(plain_tuple(), wrap<tseed_panel_close>(panel), why_unsaved == nullptr ? "" : why_unsaved);
}

Object new_sample(PyObject* arguments) {
  PyObject* panel = nullptr;
  parse(arguments, "O", &panel);
  tseed_sample* sample = nullptr;
  check(tseed_sample_create(unwrap<tseed_panel>(panel), &sample));
  return wrap<tseed_sample_destroy>(sample);
}

Object add_reads(PyObject* arguments) {
  PyObject* handle = nullptr;
  PyObject* batch = nullptr;
  parse(arguments, "OO!", &handle, &PyTuple_Type, &batch);
  auto* sample = unwrap<tseed_sample>(handle);
  const auto reads = reads_in<tseed_read>(batch);
  check(without_lock([&] { return tseed_sample_add_reads(sample, reads.data(), reads.size(), TSEED_ASCII); }));
  return shared(Py_None);
}

Object impute(PyObject* arguments) {
  PyObject* index = nullptr;
  PyObject* handle = nullptr;
  PyObject* given_haploid = nullptr;
  PyObject* given_regions = nullptr;
  long long ploidy = 0;
  long long threads = 0;
  parse(arguments, "OOLLO!O!", &index, &handle, &ploidy, &threads, &PyTuple_Type, &given_haploid, &PyTuple_Type,
        &given_regions);
  std::vector<std::uint32_t> haploid(PyTuple_Size(given_haploid));
  for (Py_ssize_t i = 0; i < std::ssize(haploid); ++i)
    haploid[i] = as_option(PyLong_AsLongLong(PyTuple_GetItem(given_haploid, i)), "a sequence");
  std::vector<tseed_region> regions(PyTuple_Size(given_regions));
  for (Py_ssize_t i = 0; i < std::ssize(regions); ++i) regions[i] = region_in(PyTuple_GetItem(given_regions, i));
  const tseed_impute_options options{sizeof options,
                                     as_option(ploidy, "the ploidy"),
                                     as_option(threads, "threads"),
                                     0,
                                     haploid.data(),
                                     haploid.size(),
                                     regions.data(),
                                     regions.size(),
                                     is_interrupted,
                                     nullptr};
  auto* sample = unwrap<tseed_sample>(handle);
  const tseed_mosaics* found = nullptr;
  check_long_call(without_lock([&] { return tseed_impute(sample, &options, &found); }));
  const auto genome_name = [&](std::uint32_t genome) {
    if (genome == TSEED_NO_GENOME) return shared(Py_None);
    const char* name = nullptr;
    check(tseed_index_genome(unwrap<tseed_index>(index), genome, &name));
    return to_python(name);
  };
  const auto make_variant = [&](std::uint64_t number) {
    const tseed_variant& one = found->variants[number];
    const Object genotype = make_list(0, found->ploidies[one.sequence],
                                      [&](std::uint64_t side) { return to_python(one.haplotypes >> side & 1); });
    return make_tuple(plain_tuple(), one.sequence, one.start, one.reference, one.alternate,
                      owned(PyList_AsTuple(genotype.get())), one.quality);
  };
  const auto make_block = [&](std::uint64_t number) {
    const tseed_block& one = found->blocks[number];
    const Object genomes =
        make_list(0, found->ploidies[one.sequence], [&](std::uint64_t side) { return genome_name(one.genomes[side]); });
    return make_tuple(plain_tuple(), one.sequence, one.start, one.end, owned(PyList_AsTuple(genomes.get())),
                      one.quality);
  };
  const auto make_share = [&](std::uint64_t rank) {
    return make_tuple(plain_tuple(), genome_name(found->closest[rank].genome),
                      owned(PyFloat_FromDouble(found->closest[rank].share)));
  };
  return make_tuple(
      plain_tuple(), make_list(0, found->variant_count, make_variant), make_list(0, found->block_count, make_block),
      make_list(0, found->closest_count, make_share), owned(PyFloat_FromDouble(found->depth)),
      make_list(0, found->warning_count, [&](std::uint64_t number) { return to_python(found->warnings[number]); }));
}

Object haplotype(PyObject* arguments) {
  PyObject* handle = nullptr;
  PyObject* given_region = nullptr;
  long long number = 0;
  parse(arguments, "OO!L", &handle, &PyTuple_Type, &given_region, &number);
  const tseed_region region = region_in(given_region);
  const char* letters = nullptr;
  std::uint64_t length = 0;
  // The lock is kept, since the letters last only until the next call.
  check(tseed_sample_haplotype(unwrap<tseed_sample>(handle), &region, as_option(number, "the haplotype"), &letters,
                               &length));
  return to_python({letters, length});
}

}  // namespace tseed::python
