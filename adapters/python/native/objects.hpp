#pragma once

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <memory>
#include <string_view>

/// Python's objects, with failures as C++ exceptions. This keeps to the stable ABI, so that one wheel serves
/// Python 3.10 and every later one. pybind11 cannot do that.
namespace tseed::python {

/// Thrown once Python's own exception is set.
struct Raised {};

struct Releaser {
  void operator()(PyObject* object) const { Py_DecRef(object); }
};
using Object = std::unique_ptr<PyObject, Releaser>;

inline PyObject* checked(PyObject* object) {
  if (object == nullptr) throw Raised();
  return object;
}

inline Object owned(PyObject* object) { return Object(checked(object)); }
inline Object shared(PyObject* object) { return Object(Py_NewRef(checked(object))); }

/// Bytes that are no UTF-8, as a name may have, survive as they do in a file's name.
inline Object to_python(std::string_view text) {
  return owned(PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "surrogateescape"));
}
inline Object to_python(const char* text) { return to_python(std::string_view(text)); }
inline Object to_python(bool value) { return owned(PyBool_FromLong(value ? 1 : 0)); }
inline Object to_python(Object object) { return object; }
template <std::integral Number>
Object to_python(Number number) {
  return owned(PyLong_FromLongLong(static_cast<long long>(number)));
}

[[noreturn]] inline void raise(PyObject* kind, std::string_view message) {
  PyErr_SetObject(kind, to_python(message).get());
  throw Raised();
}

inline PyObject* plain_tuple() { return reinterpret_cast<PyObject*>(&PyTuple_Type); }

/// An instance of a tuple's type, such as a NamedTuple.
template <class... Fields>
Object make_tuple(PyObject* type, Fields... fields) {
  if (PyType_Check(type) == 0 || PyType_IsSubtype(reinterpret_cast<PyTypeObject*>(type), &PyTuple_Type) == 0)
    raise(PyExc_TypeError, "a result must be a tuple");
  const Object items = owned(PyTuple_New(sizeof...(Fields)));
  Py_ssize_t at = 0;
  (PyTuple_SetItem(items.get(), at++, to_python(std::move(fields)).release()), ...);
  // Only tuple.__new__ knows all that a tuple holds. From Python 3.14 on, that includes its hash.
  const auto construct = reinterpret_cast<newfunc>(PyType_GetSlot(&PyTuple_Type, Py_tp_new));
  return owned(construct(reinterpret_cast<PyTypeObject*>(type), owned(PyTuple_Pack(1, items.get())).get(), nullptr));
}

/// Of make(i) for each i from `begin` to `end`.
template <class Make>
Object make_list(std::uint64_t begin, std::uint64_t end, Make make) {
  Object list = owned(PyList_New(static_cast<Py_ssize_t>(end - begin)));
  for (std::uint64_t i = begin; i < end; ++i)
    PyList_SetItem(list.get(), static_cast<Py_ssize_t>(i - begin), make(i).release());
  return list;
}

/// Other threads run meanwhile. The work may not throw, or touch an object.
template <class Work>
auto without_lock(Work work) {
  PyThreadState* state = PyEval_SaveThread();
  const auto result = work();
  PyEval_RestoreThread(state);
  return result;
}

/// Makes a function of Python's from one that takes the tuple of its arguments.
template <Object (*kBody)(PyObject*)>
PyObject* entry(PyObject* /*module*/, PyObject* arguments) {
  try {
    return kBody(arguments).release();
  } catch (const Raised&) {
    return nullptr;
  } catch (const std::bad_alloc&) {
    return PyErr_NoMemory();
  }
}

template <class... Targets>
void parse(PyObject* arguments, const char* format, Targets... targets) {
  if (PyArg_ParseTuple(arguments, format, targets...) == 0) throw Raised();
}

}  // namespace tseed::python
