#include "adapters/aligner/record_output.hpp"

#include "adapters/aligner/paf_records.hpp"
#include "adapters/aligner/sam_header.hpp"
#include "adapters/aligner/sam_records.hpp"

namespace tseed::app {

RecordOutput::RecordOutput(const AlignCommand& options, const tseed_index* index, std::span<sam_hdr_t* const> headers,
                           const std::string& command_line, HtsSettings& settings)
    : options_(options),
      index_(index),
      reference_(list_sequences(index, tseed_index_info(index)->reference_sequences)) {
  Header header = options.writes_paf ? nullptr : make_header(options, index, headers, command_line);
  if (!options.writes_binary()) {
    text_ = std::make_unique<TextOutput>(options.output, options.format.kind_of(options.output), options.threads,
                                         options.format.level);
    if (header) text_->write(sam_hdr_str(header.get()));
    return;
  }
  for (const SequenceInfo& sequence : reference_)
    header_numbers_.push_back(sam_hdr_name2tid(header.get(), std::string(sequence.name).c_str()));
  binary_ = std::make_unique<AlignmentWriter>(options.output, options.format, std::move(header), settings);
}

void RecordOutput::prepare(const MoleculeBatch& reads, const tseed_records& found, OutputPiece& piece) const {
  piece.text.clear();
  piece.records.clear(2 * reads.bytes());
  const auto add_all = [&](auto records) {
    for (std::size_t read = 0; read < reads.size(); ++read) {
      reads.fetch_ahead_of(read, &InputRead::name, &InputRead::bases, &InputRead::qualities);
      records.add({reads, found, read});
    }
  };
  if (options_.writes_paf) {
    add_all(PafRecords(index_, reference_, options_, piece.text));
  } else if (binary_) {
    BamSink sink(header_numbers_, piece);
    add_all(SamRecords(index_, reference_, options_, sink));
    binary_->prepare(piece.records, piece.blocks);
  } else {
    SamTextSink sink(reference_, piece.text);
    add_all(SamRecords(index_, reference_, options_, sink));
  }
}

void RecordOutput::write(const OutputPiece& piece) {
  if (text_) return text_->write(piece.text.view());
  binary_->write(piece.records, piece.blocks);
}

}  // namespace tseed::app
