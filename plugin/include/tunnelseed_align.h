/* tunnelseed-align: whole alignments of short and long reads, placed by a pangenome. This header is its manual.
 *
 * Open an index with tunnelseed.h, make an aligner for each thread, and call tseed_align_batch for each batch of reads.
 * That gives finished records, as SAM has them. The pangenome decides a read's place, its pairing and its MAPQ. The
 * CIGAR, NM, MD and score describe its alignment to the reference, with indels left-aligned.
 *
 * The rules of tunnelseed.h for errors, threads, ownership and compatibility hold here too. An aligner or a learner
 * serves one thread at a time. Coordinates are 0-based and half-open.
 */
#ifndef TUNNELSEED_ALIGN_H
#define TUNNELSEED_ALIGN_H

#include "tunnelseed.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Limits. Past one, a call returns TSEED_ERROR_LIMIT, or for an option TSEED_ERROR_ARGUMENT. */
#define TSEED_MAX_QUERY_LENGTH 268435455U /* BAM has no room for a longer operation. */
#define TSEED_MAX_SCORE 127               /* Of match, mismatch and extend. */
#define TSEED_MAX_PENALTY 1000000         /* Of every other penalty, of band and drop, and of an insert size. */

/* ---- Options ---- */

enum {
  TSEED_ALIGN_NO_RESCUE = 1,          /* A mate is not sought near its read. */
  TSEED_ALIGN_NO_PAIRING = 2,         /* Mates are placed each on its own, and no pair is proper. */
  TSEED_ALIGN_FIRST_PART_PRIMARY = 4, /* Of a split read, the part nearest its start is primary, and not the best. */
  TSEED_ALIGN_KEEP_PART_MAPQ = 8,     /* A supplementary record may have a higher MAPQ than the primary one. */
  TSEED_ALIGN_EQX = 16,               /* CIGARs have = and X in place of M. */
  TSEED_ALIGN_LONG_READS = 32         /* Allows indels of up to 20,000 bases, and seeds noisy stretches again. */
};

/* Which of a record's rivals become secondary records. A close rival has four fifths of its score. That of a short read
 * must also be near enough to count in the MAPQ, which is about three differences. */
enum {
  TSEED_SECONDARY_NONE = 0,
  TSEED_SECONDARY_FEW = 1,  /* The close ones, if there are at most max_close. bwa lists these in its XA tag. */
  TSEED_SECONDARY_BEST = 2, /* The best max_close of the close ones, as minimap2 does. */
  TSEED_SECONDARY_ALL = 3   /* The best max_secondary of all. A read in a proper pair gets TSEED_SECONDARY_FEW. */
};

/* A gap of n bases costs the less of open + n * extend and long_open + n * long_extend.
 * With a long_extend of 0 there is no second piece. */
typedef struct tseed_gap_cost {
  uint32_t open;
  uint32_t extend; /* At least 1. */
  uint32_t long_open;
  uint32_t long_extend;
} tseed_gap_cost;

/* The defaults are those of the preset "sr", which has the scores of bwa mem. The scores are one likelihood, which
 * shapes the alignment at a place and also ranks the places. */
typedef struct tseed_align_options {
  uint32_t size;
  uint32_t flags;           /* TSEED_ALIGN_*. Default 0. */
  uint32_t encoding;        /* Default TSEED_ASCII. */
  uint32_t min_length;      /* Of a seed; at least 1. Default 19. */
  uint32_t match;           /* At least 1. Default 1. */
  uint32_t mismatch;        /* Default 4. A letter that is no base costs 1. */
  tseed_gap_cost insertion; /* Default 6 + n. */
  tseed_gap_cost deletion;  /* Default 6 + n. */
  uint32_t clip_start;      /* An alignment goes on to the read's first base if that loses less. Default 5. */
  uint32_t clip_end;        /* The same for its last base. Default 5. */
  int32_t min_score;        /* Of a record's best stretch, on the pangenome. A proper mate may have less. Default 30. */
  uint32_t unpaired_penalty; /* What mates lose by not being a proper pair. Default 17. */
  uint32_t band;             /* How far an alignment may stray between and beyond its anchors. Default 100. */
  uint32_t drop;             /* It is not extended past a fall in score of this much, unless this is 0. Default 100. */
  uint32_t max_indel;        /* A longer indel splits a read. Default UINT32_MAX: band, or 20,000 if long. */
  uint32_t secondaries;      /* TSEED_SECONDARY_*. Default TSEED_SECONDARY_FEW. */
  uint32_t max_close;        /* Default 5. */
  uint32_t max_secondary;    /* Default 1000. */
  uint64_t insert_window;    /* The insert size is learnt from about this many of the latest bases. Default 10^7. */
} tseed_align_options;

/* Sets the defaults. Pass sizeof *options. */
TSEED_API void tseed_align_options_init(tseed_align_options* options, size_t size);

/* Sets those of a preset instead: "sr" for short reads, or one of minimap2's "map-hifi", "lr:hq", "map-ont",
 * "map-pb", "asm5", "asm10" and "asm20". Any other name is TSEED_ERROR_ARGUMENT. */
TSEED_API tseed_status tseed_align_options_preset(tseed_align_options* options, size_t size, const char* preset);

/* ---- Aligning ---- */

/* One thread's memory for aligning to one index, and what it has learnt of the insert size. */
typedef struct tseed_aligner tseed_aligner;

/* The index stays open until its last aligner is destroyed. */
TSEED_API tseed_status tseed_aligner_create(const tseed_index* index, const tseed_align_options* options,
                                            tseed_aligner** aligner);

/* NULL is allowed. */
TSEED_API void tseed_aligner_destroy(tseed_aligner* aligner);

enum { TSEED_QUERY_FIRST_MATE = 1 /* The next query is its mate, and must not have this flag. */ };

typedef struct tseed_query {
  const void* bases; /* No NUL is needed. May be NULL if length is 0. */
  size_t length;
  uint64_t dice;  /* Any number, such as a hash of the name. With the bases, it chooses among equal places. */
  uint32_t flags; /* TSEED_QUERY_FIRST_MATE or 0. */
  uint32_t reserved;
} tseed_query;

/* These are SAM's flags. */
enum {
  TSEED_RECORD_PAIRED = 1,
  TSEED_RECORD_PROPER_PAIR = 2,
  TSEED_RECORD_UNMAPPED = 4,
  TSEED_RECORD_MATE_UNMAPPED = 8,
  TSEED_RECORD_REVERSE = 16,
  TSEED_RECORD_MATE_REVERSE = 32,
  TSEED_RECORD_FIRST_MATE = 64,
  TSEED_RECORD_SECOND_MATE = 128,
  TSEED_RECORD_SECONDARY = 256,
  TSEED_RECORD_SUPPLEMENTARY = 2048
};

/* The letter of an operation of a CIGAR is TSEED_CIGAR_LETTERS[operation & 15], and its length is operation >> 4. */
#define TSEED_CIGAR_LETTERS "MIDNSHP=X"

/* An unmapped record has its flags, an empty CIGAR and MD, and zeros. */
typedef struct tseed_record {
  uint64_t start; /* On the forward strand of the reference sequence. */
  uint64_t end;
  int64_t template_length; /* SAM's TLEN, from the 5' end of this record to that of the mate's primary one. */
  int64_t score;           /* AS. */
  int64_t rival_score;     /* XS: as far below the score as the best rival's chain is below this one. 0 for none. */
  uint64_t edits;          /* NM. */
  const uint32_t* cigar;   /* As in BAM, with soft clips. */
  const char* md;
  uint32_t cigar_length;
  uint32_t sequence;
  uint32_t read_start; /* On the read as it was given. */
  uint32_t read_end;
  uint32_t part;  /* Among its read's records, from 0: itself, or for a secondary record the one that it rivals. */
  uint16_t flags; /* TSEED_RECORD_*. */
  uint8_t mapq;
  uint8_t reserved;
} tseed_record;

/* How the second mate lies to the first: FR faces inwards, RF outwards, FF ahead on the same strand, and RR behind. */
enum { TSEED_PAIR_FF = 0, TSEED_PAIR_FR = 1, TSEED_PAIR_RF = 2, TSEED_PAIR_RR = 3 };

/* Of the distance between the mates' 5' ends, in one orientation. No pair is proper if `longest` is 0. */
typedef struct tseed_insert_size {
  double mean;
  double deviation;
  double pairs;      /* How many it was learnt from, of which the earlier count for less. 0 if it was not learnt. */
  uint32_t shortest; /* Of a proper pair. */
  uint32_t longest;
} tseed_insert_size;

/* Lists laid end to end. Query q has records[first_record[q]] up to but not including records[first_record[q + 1]]:
 * its primary or unmapped record, then the supplementary ones, and then the secondary ones. */
typedef struct tseed_records {
  uint32_t size;
  uint32_t reserved;
  uint64_t query_count;
  uint64_t record_count;
  const uint64_t* first_record;
  const tseed_record* records;
  /* A read that lies in sequence which the reference lacks has one place on a haplotype, and is unmapped or has a MAPQ
   * of 0. Other reads have none. */
  const uint64_t* first_haplotype_place;
  const tseed_place* haplotype_places;
  const tseed_insert_size* insert_sizes; /* The four that this batch was paired by, in the order of TSEED_PAIR_*. */
  double divergence; /* The share of the sample's good bases that differ from the reference, as learnt so far. */
  /* Of the single reads and the pairs, those that the reference alone settled, and those that needed a search. */
  uint64_t direct_count;
  uint64_t searched_count;
} tseed_records;

/* Aligns single reads, pairs, or a mixture. Pass hundreds or thousands at a time.
 * The results belong to the aligner, and are valid until its next batch or its destruction.
 *
 * Unless the insert size was set, it is learnt from this batch and the aligner's earlier ones. Until ten pairs agree,
 * pairs that face inwards within 1,000 bases are proper. The sample's divergence is learnt likewise. Apart from those
 * two, a read's records do not depend on the others.
 */
TSEED_API tseed_status tseed_align_batch(tseed_aligner* aligner, const tseed_query* queries, size_t query_count,
                                         const tseed_records** records);

/* The same with base qualities, so that a poor base counts for little. qualities[q] has a byte for each base of query
 * q: as in FASTQ with TSEED_ASCII, and as in BAM with TSEED_CODES. It may be NULL, and so may `qualities`. A read that
 * has none, or one value throughout, is taken to have good ones. */
TSEED_API tseed_status tseed_align_batch_with_qualities(tseed_aligner* aligner, const tseed_query* queries,
                                                        const void* const* qualities, size_t query_count,
                                                        const tseed_records** records);

/* Gives the insert size of one orientation. From then on the aligner learns none, and only the orientations that were
 * set are proper. `pairs` is not read. */
TSEED_API tseed_status tseed_aligner_set_insert_size(tseed_aligner* aligner, uint32_t orientation,
                                                     const tseed_insert_size* insert_size);

/* ---- The same in three steps, for records that do not depend on which thread has which batch ---- */

/* What is known of a library's insert size. The aligners of all threads share one. */
typedef struct tseed_learner tseed_learner;

TSEED_API tseed_status tseed_learner_create(tseed_learner** learner);

/* NULL is allowed. */
TSEED_API void tseed_learner_destroy(tseed_learner* learner);

/* Places the reads each on its own. */
TSEED_API tseed_status tseed_align_begin(tseed_aligner* aligner, const tseed_query* queries, size_t query_count);

/* The same with base qualities. Unlike any other argument, their bytes must stay until tseed_align_finish returns. */
TSEED_API tseed_status tseed_align_begin_with_qualities(tseed_aligner* aligner, const tseed_query* queries,
                                                        const void* const* qualities, size_t query_count);

/* Adds the batch's pairs to the learner, and takes the insert size from it. This is quick. Call it for one batch at a
 * time, in the order of the input. If it is left out, the aligner learns on its own. */
TSEED_API tseed_status tseed_align_learn(tseed_aligner* aligner, tseed_learner* learner);

/* Pairs the reads and aligns their bases. */
TSEED_API tseed_status tseed_align_finish(tseed_aligner* aligner, const tseed_records** records);

#ifdef __cplusplus
}
#endif

#endif
