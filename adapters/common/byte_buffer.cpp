#include "adapters/common/byte_buffer.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <new>

namespace tseed::app {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;
/// From here on a copy would double a peak of memory that matters, and the unaligned ends do not.
constexpr std::size_t kLargestCopied = 8 * kHugePage;

}  // namespace

char* write_large_number(char* out, std::uint64_t number) {
  constexpr std::uint64_t kMillion = std::uint64_t{kSmallNumbers} * kSmallNumbers;
  if (number >= kMillion * kSmallNumbers) return std::to_chars(out, out + kMostDigits - 1, number).ptr;
  const auto write_group = [&](std::uint64_t group) {
    std::memcpy(out, &kSmallNumberDigits[4 * (group % kSmallNumbers)], 4);
    return out += 3;
  };
  out = write_small_number(out, number / (number >= kMillion ? kMillion : kSmallNumbers));
  if (number >= kMillion) write_group(number / kSmallNumbers);
  return write_group(number);
}

/// Faulting in small pages takes longer than reading a file into them, so a large buffer asks for huge ones.
void ByteBuffer::grow(std::size_t count) {
  std::size_t capacity = std::max({size_ + count + 1, 2 * capacity_, std::size_t{256}});
  if (capacity >= kHugePage / 2 && capacity <= kLargestCopied) {
    capacity = (capacity + kHugePage - 1) / kHugePage * kHugePage;
    Owned<char, std::free> aligned(static_cast<char*>(std::aligned_alloc(kHugePage, capacity)));
    if (!aligned) throw std::bad_alloc();
    madvise(aligned.get(), capacity, MADV_HUGEPAGE);
    std::copy_n(data(), size_, aligned.get());
    bytes_ = std::move(aligned);
  } else {
    char* old = bytes_.release();
    auto* grown = static_cast<char*>(std::realloc(old, capacity));
    bytes_.reset(grown != nullptr ? grown : old);
    if (grown == nullptr) throw std::bad_alloc();
    if (capacity > kLargestCopied) {
      // The advice covers the pages at both ends too, since realloc must copy a mapping that advice has split.
      const std::size_t before = reinterpret_cast<std::uintptr_t>(grown) % sysconf(_SC_PAGESIZE);
      madvise(grown - before, before + capacity, MADV_HUGEPAGE);
    }
  }
  capacity_ = capacity;
}

}  // namespace tseed::app
