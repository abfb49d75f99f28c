#pragma once

#include "adapters/python/native/arguments.hpp"

namespace tseed::python {

// _native.pyi gives their arguments.

Object open_panel(PyObject* arguments);
Object new_sample(PyObject* arguments);
Object add_reads(PyObject* arguments);
Object impute(PyObject* arguments);
Object haplotype(PyObject* arguments);

}  // namespace tseed::python
