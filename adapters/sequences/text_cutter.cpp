#include "adapters/sequences/text_cutter.hpp"

namespace tseed::app {

TextCutter::TextCutter(std::unique_ptr<ByteSource> text, const RecordLimits& limits, const Help& help,
                       bool finds_records)
    : source_(std::move(text)),
      plain_(limits),
      finds_records_(finds_records),
      pieces_(
          help, "cutting", [this](Piece& piece) { return cut(piece); }, [this](Piece& piece) { find_records(piece); }) {
}

void TextCutter::take(Piece& piece, std::size_t bytes) {
  piece_bytes_ = bytes;
  if (pieces_.take(piece)) return;
  piece = {};
  piece.is_last = true;
}

bool TextCutter::cut(Piece& piece) {
  if (has_stopped_) return false;
  ByteBuffer& bytes = piece.chunk.bytes;
  bytes.clear();
  piece.repeated = (bytes << unfinished_.view()).size();
  piece.is_last = false;
  piece.fault.reset();
  piece.lacks_only_end_block = false;
  try {
    for (const std::size_t goal = bytes.size() + piece_bytes_; !piece.is_last && bytes.size() < goal;) {
      const std::size_t room = std::max(goal - bytes.size(), ByteSource::kSmallestRead);
      const std::size_t count = source_->read({bytes.room_for(room), room});
      bytes.advance(count);
      piece.is_last = count == 0;
    }
  } catch (const StreamFault& fault) {
    piece.fault = fault.what();
    piece.lacks_only_end_block = dynamic_cast<const MissingEndBlock*>(&fault) != nullptr;
  }
  has_stopped_ = piece.is_last || piece.fault;
  unfinished_.clear();
  if (finds_records_) unfinished_ << plain_.guess_unfinished(bytes.view());
  return true;
}

void TextCutter::find_records(Piece& piece) const {
  piece.chunk.records.clear();
  std::string_view rest = piece.chunk.bytes.view();
  while (const std::optional<TextRecord> record = finds_records_ ? plain_.take(rest) : std::nullopt)
    piece.chunk.records.push_back(*record);
  piece.parsed = piece.chunk.bytes.size() - rest.size();
}

}  // namespace tseed::app
