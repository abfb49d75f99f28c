#include "adapters/collections/disk_table.hpp"

#include <bit>

namespace tseed::app {
namespace {

constexpr std::uint64_t kStartMask = (std::uint64_t{1} << 48) - 1;

}  // namespace

PagedFile::Page& PagedFile::page_at(std::uint64_t offset) {
  const std::uint64_t number = offset / kPageBytes;
  Page& page = pages_[number % kPages];
  if (page.number == number) return page;
  if (page.is_changed) file_.write_at(page.number * kPageBytes, page.bytes);
  page.bytes.resize(kPageBytes);
  file_.read_at(number * kPageBytes, page.bytes.data(), kPageBytes);
  page.number = number;
  page.is_changed = false;
  return page;
}

void PagedFile::read(std::uint64_t offset, void* bytes, std::uint64_t count) {
  for (std::uint64_t done = 0; done < count;) {
    done +=
        page_at(offset + done).bytes.copy(static_cast<char*>(bytes) + done, count - done, (offset + done) % kPageBytes);
  }
}

void PagedFile::write(std::uint64_t offset, std::uint64_t word) {
  Page& page = page_at(offset);
  std::memcpy(page.bytes.data() + offset % kPageBytes, &word, sizeof word);
  page.is_changed = true;
}

void DiskTable::add(std::string_view name, std::string_view value) {
  const Lengths lengths{static_cast<std::uint32_t>(name.size()), static_cast<std::uint32_t>(value.size())};
  entries_.append({reinterpret_cast<const char*>(&lengths), sizeof lengths});
  entries_.append(name);
  entries_.append(value);
  ++count_;
}

std::string DiskTable::text_of(Value value) {
  std::string text(value.length, '\0');
  copy(value, text.data());
  return text;
}

std::optional<std::string> DiskTable::seal() {
  slot_count_ = std::bit_ceil(2 * count_ + 2);
  for (std::uint64_t start = 0; start < entries_.size();) {
    Lengths lengths{};
    entries_.read(start, &lengths, sizeof lengths);
    std::string name = text_of({start + sizeof lengths, lengths.name});
    const Value value{start + sizeof lengths + lengths.name, lengths.value};
    const Probe free = probe(name);
    if (!free.found) slots_.write(free.slot * sizeof start, free.fingerprint | start);
    if (free.found && text_of(*free.found) != text_of(value)) return name;
    start = value.start + value.length;
  }
  return std::nullopt;
}

std::optional<DiskTable::Value> DiskTable::find(std::string_view name) { return probe(name).found; }

DiskTable::Probe DiskTable::probe(std::string_view name) {
  std::string_view family = name;
  std::uint64_t member = 0;
  for (std::uint64_t unit = 1; unit <= 10 && !family.empty() && family.back() >= '0' && family.back() <= '9';
       unit *= 10) {
    member += unit * (family.back() - '0');
    family.remove_suffix(1);
  }
  const std::uint64_t hash = std::hash<std::string_view>()(family);
  // Never 0, which is a free slot. A family shares its stride, and so stays together wherever it goes.
  const std::uint64_t fingerprint = (hash | (kStartMask + 1)) & ~kStartMask;
  const std::uint64_t stride = (hash >> 20) | 1;
  for (std::uint64_t slot = (hash + member) % slot_count_;; slot = (slot + stride) % slot_count_) {
    std::uint64_t word = 0;
    slots_.read(slot * sizeof word, &word, sizeof word);
    if (word == 0) return {slot, fingerprint, std::nullopt};
    if ((word & ~kStartMask) != fingerprint) continue;
    Lengths lengths{};
    const std::uint64_t name_start = (word & kStartMask) + sizeof lengths;
    entries_.read(word & kStartMask, &lengths, sizeof lengths);
    if (lengths.name != name.size()) continue;
    candidate_.resize(name.size());
    entries_.read(name_start, candidate_.data(), name.size());
    if (candidate_ == name) return {slot, fingerprint, Value{name_start + lengths.name, lengths.value}};
  }
}

}  // namespace tseed::app
