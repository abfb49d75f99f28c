#pragma once

#include <tunnelseed.h>

#include <algorithm>
#include <array>
#include <limits>
#include <span>
#include <string>
#include <typeinfo>
#include <vector>

#include "adapters/python/native/objects.hpp"

// The libraries' handles, reads and failures, as Python has them.

namespace tseed::python {

inline PyObject* error_class = nullptr;

inline void check(tseed_status status) {
  if (status == TSEED_OK) return;
  raise(status == TSEED_ERROR_IO ? PyExc_OSError : (status == TSEED_ERROR_MEMORY ? PyExc_MemoryError : error_class),
        tseed_last_error());
}

/// The libraries keep an index alive for its workspaces and aligners, so capsules may be collected in any order.
template <auto kRelease, class Handle>
Object wrap(Handle* handle) {
  PyObject* capsule = PyCapsule_New(handle, typeid(Handle*).name(), [](PyObject* dying) {
    kRelease(static_cast<Handle*>(PyCapsule_GetPointer(dying, typeid(Handle*).name())));
  });
  if (capsule == nullptr) kRelease(handle);
  return owned(capsule);
}

template <class Handle>
Handle* unwrap(PyObject* capsule) {
  void* handle = PyCapsule_GetPointer(capsule, typeid(Handle*).name());
  if (handle == nullptr) throw Raised();
  return static_cast<Handle*>(handle);
}

inline std::uint32_t as_option(long long value, const std::string& name) {
  if (value < 0 || value > std::numeric_limits<std::uint32_t>::max()) raise(error_class, name + " is out of range");
  return static_cast<std::uint32_t>(value);
}

/// A tuple and its strings never change, so these stay valid while the lock is released.
template <class Read>
std::vector<Read> strings_in(PyObject* tuple) {
  std::vector<Read> reads(PyTuple_Size(tuple));
  for (Py_ssize_t i = 0; i < std::ssize(reads); ++i) {
    PyObject* read = PyTuple_GetItem(tuple, i);
    Py_ssize_t length = 0;
    if (PyBytes_Check(read)) {
      reads[i].bases = PyBytes_AsString(read);
      length = PyBytes_Size(read);
    } else if (PyUnicode_Check(read)) {
      reads[i].bases = PyUnicode_AsUTF8AndSize(read, &length);
      if (reads[i].bases == nullptr || length != PyUnicode_GetLength(read))
        raise(error_class, "a read has letters that are not ASCII");
    } else {
      raise(PyExc_TypeError, "a read must be str or bytes");
    }
    reads[i].length = length;
  }
  return reads;
}

/// The library would take any other byte for an N, and so a line's end or an alignment's gap for an insertion.
template <class Read>
std::vector<Read> reads_in(PyObject* tuple) {
  static constexpr auto kIsBase = [] {
    std::array<bool, 256> is_base{};
    for (const unsigned char letter : std::string_view("ACGTUNRYSWKMBDHVXacgtunryswkmbdhvx.")) is_base[letter] = true;
    return is_base;
  }();
  std::vector<Read> reads = strings_in<Read>(tuple);
  for (const Read& read : reads) {
    const std::span letters(static_cast<const unsigned char*>(read.bases), read.length);
    const auto stray = std::ranges::find_if(letters, [](unsigned char letter) { return !kIsBase[letter]; });
    if (stray == letters.end()) continue;
    const bool is_visible = *stray > ' ' && *stray <= '~';
    raise(error_class,
          (is_visible ? std::string{'\'', static_cast<char>(*stray), '\''} : "the byte " + std::to_string(*stray)) +
              " at base " + std::to_string(stray - letters.begin() + 1) + " of a read is not a nucleotide");
  }
  return reads;
}

}  // namespace tseed::python
