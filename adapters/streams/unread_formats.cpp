#include "adapters/streams/unread_formats.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdint>

namespace tseed::app {
namespace {

using namespace std::string_view_literals;

struct UnreadPacking {
  std::string_view magic;
  const char* name;
  const char* command;
};

constexpr std::array kUnreadPackings = {
    UnreadPacking{"\x04\x22\x4D\x18", "lz4", "lz4 -dc"},
    UnreadPacking{"PK\3\4", "zip", "unzip -p"},
    UnreadPacking{"7z\xBC\xAF", "7-Zip", "7z e -so"},
    UnreadPacking{"\x1F\x9D", "compress", "gzip -dc"},
};

/// An AGC archive has no magic number. It ends with a list of its streams and the size of that list.
bool ends_as_agc(int descriptor) {
  struct stat status{};
  std::uint64_t list_bytes = 0;
  if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) return false;
  const off_t end = status.st_size - off_t{sizeof list_bytes};
  if (end < 0 || pread(descriptor, &list_bytes, sizeof list_bytes, end) < 0 ||
      list_bytes > static_cast<std::uint64_t>(end))
    return false;
  // Streams that every archive has are listed first and last.
  std::string part(std::min<std::uint64_t>(list_bytes, 1 << 16), '\0');
  return std::ranges::any_of(std::array{list_bytes, std::uint64_t{part.size()}}, [&](std::uint64_t back) {
    return pread(descriptor, part.data(), part.size(), end - static_cast<off_t>(back)) > 0 &&
           (part.find("file_type_info\0"sv) != std::string::npos ||
            part.find("collection-samples\0"sv) != std::string::npos);
  });
}

/// Its first part is most often a zstd frame, after a number and that number's length.
bool starts_as_agc(std::string_view start) {
  const std::size_t length = start.empty() ? 0 : static_cast<unsigned char>(start[0]);
  return length <= sizeof(std::uint64_t) && start.size() > length &&
         start.substr(length + 1).starts_with("\x28\xB5\x2F\xFD");
}

}  // namespace

std::optional<Refusal> refusal_for(std::string_view start, int descriptor, const std::string& label) {
  const auto piped = [&](const std::string& what, const char* command) {
    return what + ", which is not read directly; pipe it in: " + command + " " + label + " | tunnelseed ... -";
  };
  if (start.starts_with("TSEED\0"sv))
    return Refusal{"this is a tunnelseed index, not sequences; check the order of the arguments"};
  for (const UnreadPacking& packing : kUnreadPackings) {
    if (start.starts_with(packing.magic))
      return Refusal{piped(std::string("compressed with ") + packing.name, packing.command)};
  }
  // Its version follows in four bytes, which tells it from text.
  if (start.starts_with("GBZ ") && start.size() >= 8 && start[7] == 0 && !start.starts_with(kGbzStart))
    return Refusal{piped("this is a GBZ graph of version " + std::to_string(static_cast<unsigned char>(start[4])),
                         "vg convert -f"),
                   true};
  if (starts_as_agc(start) || ends_as_agc(descriptor))
    return Refusal{piped("this is an AGC archive", "agc getcol"), true};
  return std::nullopt;
}

}  // namespace tseed::app
