#pragma once

#include "core/index/reference_notes.hpp"
#include "core/index/text_rows.hpp"
#include "core/support/workers.hpp"
#include "core/writing/index_image.hpp"

namespace tseed {

/// The fragments of T's forward strand that lie in some of it, cut so that no piece is longer than `longest`.
std::vector<Range> pieces_of(const Catalog& catalog, Range text, i64 longest);

/// Puts blank notes in an image that has the reference.
void start_notes(IndexImage& image);

/// Notes how a sure segment of a haplotype differs from the reference. `own` has the segment's bases, and more of the
/// haplotype throughout `around`. Threads may call it at once.
void note_variants(const Catalog& catalog, PackedBases own, Range around, Range segment, i64 target,
                   std::span<NoteBlock> notes);

/// The same for every haplotype of a finished index, from its text.
void note_all_variants(const Index& index, const TextRows& text, std::span<NoteBlock> notes, const Workers& workers);

/// Cuts the reference into phrases, and notes its repeated tiles. Needs the runs, the samples, the k-mer table, the
/// breaks, the map and the notes of variants.
void note_phrases(const Sections& sections, std::span<NoteBlock> notes, const Workers& workers);

}  // namespace tseed
