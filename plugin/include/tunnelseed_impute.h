/* tunnelseed: a sample's own haplotypes, as mosaics of those in an index. These calls are in libtunnelseed-impute.
 *
 * Open the index's panel, make a sample, add its reads in batches, and call tseed_impute. It finds only variants that
 * the index's haplotypes have. The rules of tunnelseed.h on errors, ownership and compatibility hold here too.
 *
 * A panel keeps its index open, and a sample its panel, so they may be closed and destroyed in any order.
 */
#ifndef TUNNELSEED_IMPUTE_H
#define TUNNELSEED_IMPUTE_H

#include "tunnelseed.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- The panel: all that depends on the index alone. Any number of threads and samples may share one. ---- */

typedef struct tseed_panel tseed_panel;

typedef struct tseed_panel_options {
  uint32_t size;
  uint32_t threads; /* For working it out. Default 1. The panel is the same for every number. */
  /* Its file. If that is missing, damaged, or was made from another index or by a release with another version of it,
   * the panel is worked out and then saved there. A file that cannot be saved is no failure. Default NULL: no file. */
  const char* path;
  tseed_progress_callback progress; /* Default NULL. */
  void* user_data;
} tseed_panel_options;

TSEED_API void tseed_panel_options_init(tseed_panel_options* options, size_t size);

/* Fails with TSEED_ERROR_DATA if the index holds only the reference. The file may not be written to while it is open.
 */
TSEED_API tseed_status tseed_panel_open(const tseed_index* index, const tseed_panel_options* options,
                                        tseed_panel** panel);

/* NULL is allowed. */
TSEED_API void tseed_panel_close(tseed_panel* panel);

typedef struct tseed_panel_info {
  uint32_t size;
  uint32_t was_built; /* 1 if it was worked out, and 0 if it was read from its file. */
  uint64_t bytes;
  uint64_t markers;
  const char* why_unsaved; /* NULL unless it could not be saved. */
} tseed_panel_info;

/* Valid until the panel is closed. NULL only if panel is. */
TSEED_API const tseed_panel_info* tseed_panel_describe(const tseed_panel* panel);

/* ---- A sample ---- */

typedef struct tseed_sample tseed_sample;

TSEED_API tseed_status tseed_sample_create(const tseed_panel* panel, tseed_sample** sample);

/* NULL is allowed. */
TSEED_API void tseed_sample_destroy(tseed_sample* sample);

/* Adds short reads or accurate long ones; pass thousands at a time. Mates count as single reads. Several threads may
 * call this at once, and the order of the reads changes nothing. */
TSEED_API tseed_status tseed_sample_add_reads(tseed_sample* sample, const tseed_read* reads, size_t read_count,
                                              uint32_t encoding);

/* Of a reference sequence. */
typedef struct tseed_region {
  uint64_t start;
  uint64_t end;
  uint32_t sequence;
  uint32_t reserved;
} tseed_region;

typedef struct tseed_impute_options {
  uint32_t size;
  uint32_t ploidy;  /* 1 or 2. Default 2. */
  uint32_t threads; /* Default 1. The result is the same for every number. */
  uint32_t reserved;
  const uint32_t* haploid_sequences; /* Of the reference. They have one haplotype whatever the ploidy. Default none. */
  size_t haploid_count;
  const tseed_region* regions; /* In any order. They may overlap, and run past their sequences' ends. Default all. */
  size_t region_count;
  tseed_progress_callback progress; /* Default NULL. */
  void* user_data;
} tseed_impute_options;

TSEED_API void tseed_impute_options_init(tseed_impute_options* options, size_t size);

/* As VCF has it: left-aligned, with a base beside an indel, and in letters however long it is. No two of one haplotype
 * overlap. */
typedef struct tseed_variant {
  uint64_t start;
  const char* reference;
  const char* alternate;
  uint32_t sequence;
  uint8_t haplotypes; /* 1 if the first has it, 2 if the second, and 3 if both. */
  uint8_t quality;    /* -10 log10 of the chance that the sample has another number of copies, at most 60. */
  uint16_t reserved;
} tseed_variant;

#define TSEED_NO_GENOME 4294967295U

/* A range of the reference, and the genome that each haplotype follows there. */
typedef struct tseed_block {
  uint64_t start;
  uint64_t end;
  uint32_t sequence;
  /* TSEED_NO_GENOME for the second of a haploid sequence, and for both where nothing is known. */
  uint32_t genomes[2];
  uint32_t quality; /* As a variant's, of the mean chance that a few hundred bases of it are spelled wrongly. */
} tseed_block;

typedef struct tseed_genome_share {
  double share; /* Of the covered reference, in which a haplotype follows that genome. Those that tie there share it. */
  uint32_t genome;
  uint32_t reserved;
} tseed_genome_share;

typedef struct tseed_mosaics {
  uint32_t size;
  uint32_t reserved;
  uint64_t reads;
  uint64_t bases;
  double depth;            /* Of the reads, where they cover the reference. */
  const uint8_t* ploidies; /* For each reference sequence. */
  uint64_t region_count;   /* Those that were asked for, in order, joined and cut to their sequences. */
  const tseed_region* regions;
  uint64_t variant_count; /* In order. Each lies wholly in a region. */
  const tseed_variant* variants;
  uint64_t block_count; /* In order. They cover the regions, except where the reference has no bases. */
  const tseed_block* blocks;
  uint64_t closest_count; /* The greatest share is first. */
  const tseed_genome_share* closest;
  uint64_t warning_count; /* Such as that the reads contradict the ploidy. */
  const char* const* warnings;
} tseed_mosaics;

/* Infers the sample from the reads so far. No other thread may use the sample meanwhile. The result belongs to the
 * sample, and is valid until its next tseed_impute or its destruction. Fails with TSEED_ERROR_DATA if there are no
 * reads, or if they cover none of the reference. */
TSEED_API tseed_status tseed_impute(tseed_sample* sample, const tseed_impute_options* options,
                                    const tseed_mosaics** mosaics);

/* Spells haplotype 0 or 1 of the last result, in upper case: a region of the reference with the variants that lie
 * wholly in it. The letters belong to the sample, and are valid until the next call with it. */
TSEED_API tseed_status tseed_sample_haplotype(tseed_sample* sample, const tseed_region* region, uint32_t haplotype,
                                              const char** letters, uint64_t* length);

#ifdef __cplusplus
}
#endif

#endif
