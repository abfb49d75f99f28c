#include "adapters/collections/simple_sds.hpp"

#include <bit>
#include <utility>

namespace tseed::app {
namespace {

constexpr unsigned kElementBits = 64;

}  // namespace

void SimpleSdsReader::require(bool holds, const char* otherwise) {
  if (!holds) throw StreamFault(std::string("the GBZ graph is damaged: ") + otherwise);
}

std::uint8_t SimpleSdsReader::byte() {
  if (waiting_.empty()) waiting_ = std::span(buffer_).first(source_->read(buffer_));
  if (waiting_.empty()) throw StreamFault("the GBZ graph is cut short");
  ++bytes_read_;
  return std::exchange(waiting_, waiting_.subspan(1))[0];
}

std::uint64_t SimpleSdsReader::element() {
  std::uint64_t value = 0;
  for (unsigned shift = 0; shift < kElementBits; shift += 8) value |= std::uint64_t{byte()} << shift;
  return value;
}

void SimpleSdsReader::skip_padding() {
  while (bytes_read_ % sizeof(std::uint64_t) != 0) byte();
}

void SimpleSdsReader::skip_optional() {
  for (std::uint64_t left = element(); left > 0; --left) element();
}

void SimpleSdsReader::integer_vector(const Take& take) {
  const std::uint64_t count = element();
  const std::uint64_t width = element();
  const std::uint64_t bits = element();
  const std::uint64_t elements = element();
  require(width >= 1 && width <= kElementBits && bits / width == count && bits % width == 0 &&
              elements == bits / kElementBits + (bits % kElementBits != 0 ? 1 : 0),
          "a vector's lengths do not agree");
  width_ = width;
  std::uint64_t current = 0;
  for (std::uint64_t at = 0; at < bits; at += width) {
    const unsigned used = at % kElementBits;
    if (used == 0) current = element();
    std::uint64_t value = current >> used;
    if (used + width > kElementBits) {
      current = element();
      value |= current << (kElementBits - used);
    }
    take(value & ~std::uint64_t{0} >> (kElementBits - width));
  }
}

void SimpleSdsReader::sparse_vector(const Take& take) {
  // Its length, and then the number of ones and the length of the high parts' bits.
  for (int unused = 0; unused < 3; ++unused) element();
  DiskArray<std::uint64_t> high_parts(scratch_directory_);
  const std::uint64_t elements = element();
  for (std::uint64_t at = 0; at < elements; ++at) {
    for (std::uint64_t bits = element(); bits != 0; bits &= bits - 1)
      high_parts.push_back(at * kElementBits + std::countr_zero(bits) - high_parts.size());
  }
  // The supports for rank and for both kinds of select.
  for (int support = 0; support < 3; ++support) skip_optional();
  std::uint64_t rank = 0;
  std::uint64_t last = 0;
  integer_vector([&](std::uint64_t low_part) {
    const std::uint64_t position = low_part + (width_ == kElementBits ? 0 : high_parts[rank] << width_);
    require(position >= last, "a sparse vector is not sorted");
    take(position);
    last = position;
    ++rank;
  });
  require(rank == high_parts.size(), "a sparse vector's parts do not agree");
}

void SimpleSdsReader::string_array(DiskStrings& strings) {
  std::uint64_t last_start = 0;
  sparse_vector([&](std::uint64_t start) {
    strings.starts.push_back(start);
    last_start = start;
  });
  const std::uint64_t letter_count = element();
  require(letter_count <= 256, "an alphabet is too large");
  std::string alphabet;
  while (alphabet.size() < letter_count) alphabet += static_cast<char>(byte());
  skip_padding();
  integer_vector([&](std::uint64_t code) {
    require(code < alphabet.size(), "a letter is not in its alphabet");
    strings.letters.append({&alphabet[code], 1});
  });
  require(last_start <= strings.letters.size(), "a string starts past the end");
  strings.starts.push_back(strings.letters.size());
}

}  // namespace tseed::app
