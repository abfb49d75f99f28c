#include "adapters/aligner/kept_tags.hpp"

#include <htslib/hts_endian.h>

#include <bit>

#include "adapters/common/words.hpp"
#include "adapters/sequences/letter_kernels.hpp"
#include "adapters/streams/line_reader.hpp"

namespace tseed::app {
namespace {

/// 0 if it is no type of fixed size.
std::size_t size_of_type(char type) {
  switch (type) {
    case 'A':
    case 'c':
    case 'C': return 1;
    case 's':
    case 'S': return 2;
    case 'i':
    case 'I':
    case 'f': return 4;
    case 'd': return 8;
    default: return 0;
  }
}

/// Of the first tag in BAM's bytes, or 0 if it is malformed.
std::size_t binary_size(std::string_view tags) {
  constexpr std::size_t kValueAt = 3;
  constexpr std::size_t kItemsAt = 8;
  if (tags.size() <= kValueAt) return 0;
  if (tags[2] == 'Z' || tags[2] == 'H') return tags.find('\0', kValueAt) + 1;
  if (tags[2] != 'B') return size_of_type(tags[2]) == 0 ? 0 : kValueAt + size_of_type(tags[2]);
  if (tags.size() < kItemsAt || size_of_type(tags[3]) == 0) return 0;
  return kItemsAt + size_of_type(tags[3]) * le_to_u32(reinterpret_cast<const std::uint8_t*>(&tags[4]));
}

void append_little_endian(std::uint64_t bits, std::size_t bytes, ByteBuffer& tags) {
  u64_to_le(bits, reinterpret_cast<std::uint8_t*>(tags.room_for(sizeof bits)));
  tags.advance(bytes);
}

template <class Number>
Number signed_number_in(std::string_view text) {
  return number_in<Number>(text.substr(text.starts_with('+') ? 1 : 0)).value_or(0);
}

void append_number(char type, std::string_view text, ByteBuffer& tags) {
  append_little_endian(
      type == 'f' ? std::bit_cast<std::uint32_t>(signed_number_in<float>(text)) : signed_number_in<std::int64_t>(text),
      size_of_type(type), tags);
}

}  // namespace

bool describes_alignment(std::string_view name, char type) {
  constexpr std::string_view kTags =
      // The SAM specification's.
      " AMi ASi BQZ CCZ CGB CMi CPi H0i H1i H2i HIi IHi MCZ MDZ MQi NHi NMi PGZ PQi SAZ SMi TSA UQi"
      // Those of bwa, Bowtie 2, HISAT2, minimap2 and samtools fixmate.
      " XAZ XSi XSA X0i X1i XGi XMi XNi XOi XTA paf YSi YTZ cmi csZ def dvf msi nni rli s1i s2i tpA tsA zdi ctZ"
      // Our own, which are on SEQ as it was stored.
      " zsB zeB znB zci zrZ zpZ zqi zhZ";
  const std::array wanted{' ', name[0], name[1], type};
  return kTags.find({wanted.data(), wanted.size()}) != std::string_view::npos;
}

bool KeptTag::needs_whole_read(std::size_t read_length) const {
  // The moves of a nanopore's signal are counted along the read, though there are more of them than bases.
  if (follows_strand(name, type) || tells_modifications(name) || (name == "mv" && type == 'B')) return true;
  // Any program may have a tag with a value for each base, so it is known by its length.
  if (type == 'B') {
    const std::size_t values =
        is_binary ? le_to_u32(reinterpret_cast<const std::uint8_t*>(&whole[4])) : std::ranges::count(whole, ',');
    return values == read_length;
  }
  // The SAM specification's strings that may have the read's length by chance.
  constexpr std::string_view kLabels = "BC BZ CB CO CR CT CY FS LB MI OA OC OX PT PU Q2 QT QX R2 RG RX";
  return type == 'Z' && whole.size() - (is_binary ? 4 : 6) == read_length && kLabels.find(name) == std::string::npos;
}

void KeptTag::append(bool is_turned, ByteBuffer& tags) const {
  tags << whole;
  if (!is_turned || !follows_strand(name, type)) return;
  char* end = tags.data() + tags.size();
  const std::span letters(end - whole.size() + (is_binary ? 3 : 6), end - (is_binary ? 1 : 0));
  name == "E2" ? reverse_complement(letters) : std::reverse(letters.begin(), letters.end());
}

KeptTag take_tag(std::string_view& tags, bool is_binary) {
  const std::size_t size = is_binary ? binary_size(tags) : std::min(tags.find('\t', 1), tags.size());
  if (size == 0 || size > tags.size()) return {};
  const std::string_view whole = tags.substr(0, size);
  tags.remove_prefix(size);
  if (!is_binary) return {whole.substr(1, 2), whole[4], whole, false};
  const bool is_integer = std::string_view("cCsSI").find(whole[2]) != std::string_view::npos;
  return {whole.substr(0, 2), is_integer ? 'i' : whole[2], whole, true};
}

void append_binary_integer(std::int64_t number, ByteBuffer& tags) {
  const std::uint64_t magnitude = number < 0 ? 2 * ~number : number;
  const std::size_t rank = magnitude >> 8 == 0 ? 0 : (magnitude >> 16 == 0 ? 1 : 2);
  append_little_endian(number, std::size_t{1} << rank, tags << (number < 0 ? "csi" : "CSI")[rank]);
}

void append_binary_tag(std::string_view text, ByteBuffer& tags) {
  const char type = text[3];
  std::string_view value = text.substr(5);
  tags << text.substr(0, 2);
  if (type == 'i') return append_binary_integer(signed_number_in<std::int64_t>(value), tags);
  tags << type;
  if (type == 'f') return append_number(type, value, tags);
  if (type != 'B') {
    tags << value;
    if (type != 'A') tags << '\0';
    return;
  }
  const auto count = std::count(value.begin(), value.end(), ',');
  const char item_type = take_field(value, ',')[0];
  append_little_endian(count, 4, tags << item_type);
  while (!value.empty()) append_number(item_type, take_field(value, ','), tags);
}

}  // namespace tseed::app
