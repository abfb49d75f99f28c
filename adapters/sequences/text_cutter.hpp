#pragma once

#include "adapters/common/conveyor.hpp"
#include "adapters/sequences/plain_records.hpp"
#include "adapters/streams/byte_source.hpp"

namespace tseed::app {

/// Cuts text where a record seems to start, so that many threads can split the pieces. A quality line can look like a
/// header, so only whoever has split all that comes before a piece knows whether its records are true.
class TextCutter {
 public:
  struct Piece {
    /// Its records are the plain ones that its bytes start with.
    Chunk chunk;
    std::size_t parsed = 0;
    /// It starts with so many of the last piece's last bytes.
    std::size_t repeated = 0;
    bool is_last = false;
    /// Why the source stopped after it, if not at its end.
    std::optional<std::string> fault;
    bool lacks_only_end_block = false;

    [[nodiscard]] std::string_view fresh_text() const { return chunk.bytes.view().substr(repeated); }
  };

  /// Without `finds_records` it cuts anywhere, and the pieces have none.
  TextCutter(std::unique_ptr<ByteSource> text, const RecordLimits& limits, const Help& help, bool finds_records);

  /// The size holds for the pieces that are not cut yet. After the last piece they are empty.
  void take(Piece& piece, std::size_t bytes);

 private:
  bool cut(Piece& piece);
  void find_records(Piece& piece) const;

  std::unique_ptr<ByteSource> source_;
  PlainRecords plain_;
  bool finds_records_;
  std::atomic<std::size_t> piece_bytes_ = 0;
  ByteBuffer unfinished_;
  bool has_stopped_ = false;
  Conveyor<Piece> pieces_;
};

}  // namespace tseed::app
