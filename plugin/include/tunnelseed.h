/* tunnelseed: places and exact seeds for read aligners, from a pangenome. This header is the manual of the C ABI.
 *
 * An aligner opens an index, makes a workspace for each thread, and calls tseed_chain_batch for each batch of reads.
 * That gives each read's place on the reference, its rivals, a MAPQ, and the anchors between which it is left to align.
 * tseed_seed_batch gives the seeds themselves. libtunnelseed-search has every call but the builder's. For finished
 * records, see tunnelseed_align.h.
 *
 * Terms
 *   The pangenome is the reference and the collection, on both strands. A seed is a stretch of a read that occurs in
 *   it. A chain is a place on the reference for a read or a part of one. Coordinates are 0-based and half-open.
 *
 * Errors
 *   A call that can fail returns a tseed_status, and tseed_last_error() then says why. Nothing is printed, no
 *   exception escapes, and the library neither exits nor handles signals. A failed call leaves a handle or result
 *   that it was to return as NULL.
 *
 * Threads
 *   An index is read-only: any number of threads may use it at once. A workspace or a builder serves one thread at a
 *   time.
 *
 * Ownership
 *   The library keeps no pointer to the caller's memory after a call returns, other than a builder's callbacks and
 *   their user_data. What it returns by pointer it owns; each function says for how long. Strings end with a NUL.
 *
 * Compatibility
 *   A program built against one release runs against every later one with the same SONAME.
 *   - An options struct begins with its size. Fill it with its init call, then change what you need. Later releases
 *     add fields at the end and give them their defaults when your struct is shorter. NULL means all the defaults.
 *   - A struct that the library returns also begins with its size, and may grow at the end.
 *   - Structs that are items of arrays (such as tseed_read, tseed_seed and tseed_place) never change. New facts about
 * them come as new arrays or flags, so ignore the flags that you do not know, and treat an unknown status as a failure.
 *   - A flag or an added option that the library does not know is refused with TSEED_ERROR_VERSION, never ignored.
 *   - A field named `reserved` is never read, and is 0 in results. A later release may give it a meaning only for
 *     callers who set a new flag.
 */
#ifndef TUNNELSEED_H
#define TUNNELSEED_H

#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define TSEED_API __attribute__((visibility("default")))
#else
#define TSEED_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

#define TSEED_VERSION_MAJOR 1
#define TSEED_VERSION_MINOR 3
#define TSEED_VERSION_PATCH 0

/* Of the index files that this release writes. */
#define TSEED_FORMAT_VERSION 3

/* Limits. Past one, a call returns TSEED_ERROR_LIMIT. */
#define TSEED_MAX_READ_LENGTH 1073741824U
#define TSEED_MAX_SEQUENCE_LENGTH 4294967280U
#define TSEED_MAX_WINDOW_LENGTH 4194304U
#define TSEED_MAX_NAME_LENGTH 65535U
#define TSEED_MAX_SEQUENCES 2147483647U

typedef int32_t tseed_status;
enum {
  TSEED_OK = 0,
  TSEED_ERROR_ARGUMENT = 1,  /* A null pointer, an option out of range, or calls in the wrong order. */
  TSEED_ERROR_IO = 2,        /* A file could not be opened, read or written. */
  TSEED_ERROR_FORMAT = 3,    /* Not an index, or a damaged one. */
  TSEED_ERROR_VERSION = 4,   /* An index or an option from a later release. */
  TSEED_ERROR_DATA = 5,      /* Sequences that cannot be indexed, such as a reference without bases. */
  TSEED_ERROR_LIMIT = 6,     /* Past one of the limits above. */
  TSEED_ERROR_MEMORY = 7,    /* Out of memory. */
  TSEED_ERROR_CANCELLED = 8, /* The progress callback asked to stop. */
  TSEED_ERROR_INTERNAL = 9   /* A fault in the library. */
};

/* How letters are spelled. Whatever is not a base matches nothing, not even itself. */
enum {
  TSEED_ASCII = 0, /* A, C, G and T or U, in either case. */
  TSEED_CODES = 1  /* The bytes 0, 1, 2 and 3 for A, C, G and T; 4 or more for N. */
};

/* The library's version, as "1.3.0". Never freed. */
TSEED_API const char* tseed_version(void);

/* The processor's instructions that the library's kernels use: "plain", "portable", "avx2" or "avx512". Never freed.
 * They all give the same results. The default is the fastest that the processor runs, and the environment variable
 * TUNNELSEED_KERNELS may name another. It is read once. If it names none that runs here, this returns NULL, and opening
 * an index or making a builder fails with TSEED_ERROR_ARGUMENT. */
TSEED_API const char* tseed_kernels(void);

/* The message of the last failure on the calling thread, or "". It names the file and the cause, and is valid until
 * that thread's next failure. */
TSEED_API const char* tseed_last_error(void);

/* Replaces that message, so that a library which is built on this one can report its own failures in the same way. */
TSEED_API void tseed_set_last_error(const char* message);

/* ---- Opening an index ---- */

typedef struct tseed_index tseed_index;

enum {
  /* Skips the checksums of the sections. The header and the section table are still checked, but searching a damaged
   * file may then crash or give wrong seeds. */
  TSEED_OPEN_NO_VERIFY = 1,
  /* Reads the file into private huge pages instead of mapping it. Processes then do not share it. This helps long
   * runs where the file system's cache has only small pages, and guards against the file being cut while in use. */
  TSEED_OPEN_COPY = 2
};

typedef struct tseed_open_options {
  uint32_t size;
  uint32_t flags;   /* TSEED_OPEN_*. Default 0. */
  uint32_t threads; /* For the checksums, and for converting an older format. Default 1. */
  uint32_t reserved;
} tseed_open_options;

/* Sets the defaults. Pass sizeof *options, here and to the other init calls. */
TSEED_API void tseed_open_options_init(tseed_open_options* options, size_t size);

/* Maps an index and checks it. The file may be replaced or removed while it is open, but not written to: if it is
 * cut, the next access raises SIGBUS, which TSEED_OPEN_COPY rules out.
 * One whose format_version is below TSEED_FORMAT_VERSION is converted in memory, which takes some seconds. */
TSEED_API tseed_status tseed_index_open(const char* path, const tseed_open_options* options, tseed_index** index);

/* Gives up an index. Its workspaces may go on searching: it is freed, and what it returned with it, once the last of
 * them is destroyed. NULL is allowed. */
TSEED_API void tseed_index_close(tseed_index* index);

/* ---- What an index holds. All that these calls return is valid until it is closed. ---- */

typedef struct tseed_info {
  uint32_t size;
  uint32_t format_version;
  uint64_t file_bytes;
  uint64_t sections;
  uint64_t sequences;           /* Numbered from 0 in the order they were added. */
  uint64_t reference_sequences; /* These come first. */
  uint64_t genomes;             /* The reference is genome 0. */
  uint64_t bases;               /* A, C, G and T on one strand of all the sequences. */
  uint64_t rows;                /* The paper's N: both strands, and an end for each stretch of bases. */
  uint64_t reference_rows;      /* The paper's n: the same for the reference alone. */
  uint64_t runs;                /* The paper's r. */
  uint64_t tunnel_length;
  uint64_t stride;
  uint64_t depth;
  uint64_t copies;
  uint64_t table_k;
  uint64_t nodes;
  uint64_t open_nodes;    /* Those that a jump can start from. */
  uint64_t entrance_rows; /* Rows in the entrances of open nodes. */
  uint64_t marked_rows;   /* Those that leave the reference within a jump. Their share is the paper's p. */
  uint64_t alt_sequences; /* The reference genome's ALT contigs. They are haplotypes, numbered right after its own. */
  uint64_t has_notes;     /* 1 if it has what lets most short reads be aligned without a search, else 0. */
} tseed_info;

/* NULL only if index is. */
TSEED_API const tseed_info* tseed_index_info(const tseed_index* index);

/* The length counts every letter but alignment gaps. Any of the three results may be NULL. */
TSEED_API tseed_status tseed_index_sequence(const tseed_index* index, uint64_t sequence, const char** name,
                                            uint64_t* length, uint32_t* genome);

/* The sequence that has this rank in the reference's file, from 0 up to reference_sequences + alt_sequences. A SAM
 * header lists them all in that order, although no chain lies on an ALT contig. */
TSEED_API tseed_status tseed_index_dictionary(const tseed_index* index, uint64_t rank, uint64_t* sequence);

TSEED_API tseed_status tseed_index_genome(const tseed_index* index, uint64_t genome, const char** name);

/* The name and size of a section of the file, numbered from 0. Either result may be NULL. */
TSEED_API tseed_status tseed_index_section(const tseed_index* index, uint64_t section, const char** name,
                                           uint64_t* bytes);

/* Copies bases [offset, offset + length) of a reference sequence to `bases`, with no NUL. They come in upper case or
 * as codes, with N or 4 for each letter that was not a base. */
TSEED_API tseed_status tseed_index_reference(const tseed_index* index, uint64_t sequence, uint64_t offset,
                                             uint64_t length, uint32_t encoding, void* bases);

/* The same for any sequence, in time that follows the length. In ASCII the reference's IUPAC letters are its own; any
 * other letter that was not a base is N. On an index of format 1, the first call for a haplotype reads all of them. */
TSEED_API tseed_status tseed_index_extract(const tseed_index* index, uint64_t sequence, uint64_t offset,
                                           uint64_t length, uint32_t encoding, void* bases);

/* Writes an index in the current format, which opens without being converted, and with notes. `path` may be the index's
 * own: nothing appears there, and an older file stays whole, until the call succeeds. It keeps the index's size, and
 * its map from haplotypes to the reference. To make both anew, give it to tseed_builder_add_index. */
TSEED_API tseed_status tseed_index_upgrade(const tseed_index* index, const char* path);

/* ---- What every search uses ---- */

/* One thread's memory for searching one index. Once it has served a batch it allocates only for a larger one. */
typedef struct tseed_workspace tseed_workspace;

TSEED_API tseed_status tseed_workspace_create(const tseed_index* index, tseed_workspace** workspace);

/* NULL is allowed. */
TSEED_API void tseed_workspace_destroy(tseed_workspace* workspace);

typedef struct tseed_read {
  const void* bases; /* No NUL is needed. May be NULL if length is 0. */
  size_t length;
} tseed_read;

typedef struct tseed_place {
  uint64_t offset; /* Of the leftmost base on the forward strand. */
  uint32_t sequence;
  uint8_t reverse; /* 1 if the seed's reverse complement is what lies there. */
  /* For a locus, 1 if the reference has the seed there. With 0 the locus is inferred from a haplotype that has it:
   * the seed differs from the reference there, and may overhang the sequence's end. Always 0 for a position. */
  uint8_t exact;
  uint16_t reserved;
} tseed_place;

/* ---- Chaining ---- */

enum { TSEED_CHAIN_NO_TUNNELS = 1 /* Steps only. The results are the same. */ };

typedef struct tseed_chain_options {
  uint32_t size;
  uint32_t flags;      /* TSEED_CHAIN_NO_TUNNELS or 0. Default 0. */
  uint32_t encoding;   /* Default TSEED_ASCII. */
  uint32_t min_length; /* Of a seed; at least 1. Default 19. */
  uint32_t min_score;  /* Of a chain, before clips. A shorter read need only match throughout. Default 25. */
  uint32_t max_rivals; /* To list for a read. The MAPQ does not depend on it. Default 5. */
  /* A number for each read, such as a hash of its name. With its bases, it chooses among places that are equally good,
   * so that equal reads spread over the copies of a repeat. Default NULL: the bases alone choose. */
  const uint64_t* dice;
} tseed_chain_options;

TSEED_API void tseed_chain_options_init(tseed_chain_options* options, size_t size);

enum {
  TSEED_CHAIN_RIVAL = 1, /* Another place for the part of the read that chain `part` holds. */
  /* That part matches better a stretch of some haplotype that has no sure place on the reference. Its MAPQ is 0. */
  TSEED_CHAIN_OFF_REFERENCE = 2,
  /* A rival in a common repeat that is listed only because max_rivals is over 32. Its part's `unlisted` counts it. */
  TSEED_CHAIN_UNCOUNTED = 4
};

/* Both ranges run from the first anchor to the last. The score is that of an alignment to the pangenome: 1 for a match,
 * -4 for a mismatch, -6 - n for an indel of n bases, and -5 for each end of the read that is not reached. In a read of
 * over 512 bases a mismatch scores -2, an indel -2 - n, and an end nothing. A long indel is one event, and scores about
 * -24 - n / 16. A difference from the reference that a haplotype has at this place scores as a match. */
typedef struct tseed_chain {
  uint64_t start; /* On the forward strand of the reference sequence. */
  uint64_t end;
  uint64_t columns; /* Matches, mismatches, and inserted and deleted bases. */
  uint32_t sequence;
  uint32_t read_start; /* On the read as it was given. */
  uint32_t read_end;
  uint32_t matches; /* Bases that equal the reference's: the anchors', and some between them. */
  int32_t score;
  int32_t rival_score; /* Of its best rival, listed or not. 0 if it has none, or is one. */
  uint32_t part;       /* Among its read's chains, from 0, the best for its part of the read: itself unless a rival. */
  uint8_t reverse;     /* 1 if the read's reverse complement is what lies there. */
  uint8_t flags;       /* TSEED_CHAIN_RIVAL, TSEED_CHAIN_OFF_REFERENCE and TSEED_CHAIN_UNCOUNTED. */
  uint8_t mapq;        /* 0 to 60; 0 for a rival. */
  uint8_t mapq_alone;  /* What the MAPQ would be if something else, such as a mate, ruled out the other chains. */
} tseed_chain;

/* An exact match to the reference. A chain's anchors ascend on both sequences and overlap on neither. */
typedef struct tseed_anchor {
  uint64_t offset;     /* On the forward strand of the reference sequence. */
  uint32_t read_start; /* On the read, or for a reverse chain on its reverse complement, as SAM would store it. */
  uint32_t length;
} tseed_anchor;

/* The terms of a chain's MAPQ, for an aligner that weighs places with more evidence, such as a mate's.
 * A weight is 10 log10 of how much likelier the read's bases are under another origin than at this chain, and -1000
 * if there is none. That of another chain b of the read is per_point * (b.evidence - evidence) - (b.rarity - rarity).
 * The MAPQ is minus the weight of all the others together: the rivals and the three kinds below. */
typedef struct tseed_odds {
  int32_t evidence;    /* The score, and that of any bases with which a haplotype goes on past the chain's ends. */
  int32_t known_gain;  /* What variants that the haplotypes have add to the score. */
  float rarity;        /* 0 if all the haplotypes at this place spell the read's seeds, and more the fewer do. */
  float per_point;     /* 4 to 12: more where many haplotypes are known, and less for a noisy read. */
  float unknown;       /* The weight of chance, or of a relative of this place that no haplotype has. */
  float unlisted;      /* That of all the places on the reference that are not listed. */
  float best_unlisted; /* That of the best one of those. */
  float off_reference; /* That of a stretch of a haplotype that has no sure place. */
  int32_t off_reference_seeds; /* The seeds that it has and this place has not. With none, it is no rival. */
} tseed_odds;

/* Lists laid end to end. Read r has chains[first_chain[r]] up to but not including chains[first_chain[r + 1]]: the
 * best for each part of the read by falling score, and then the rivals likewise. A read with none has no place.
 * The chain at index c has anchors[first_anchor[c]] up to anchors[first_anchor[c + 1]]. */
typedef struct tseed_chains {
  uint32_t size;
  uint32_t reserved;
  uint64_t read_count;
  uint64_t chain_count;
  const uint64_t* first_chain;
  const tseed_chain* chains;
  const uint64_t* first_anchor;
  const tseed_anchor* anchors;
  /* A read that lies in sequence which the reference lacks has one place on a haplotype. Other reads have none. */
  const uint64_t* first_haplotype_place;
  const tseed_place* haplotype_places;
  /* The work of this call, as in tseed_results. */
  uint64_t seed_count;
  uint64_t steps;
  uint64_t jumps;
  uint64_t landings;
  uint64_t table_lookups;
  uint64_t filter_probes;
  const tseed_odds* odds; /* For each chain. */
} tseed_chains;

/* Places each read on the reference. A read's chains do not depend on the other reads of its batch.
 * The results belong to the workspace, and are valid until its next search or its destruction.
 * Reads are searched side by side to hide the latency of memory, so pass hundreds or thousands at a time. */
TSEED_API tseed_status tseed_chain_batch(tseed_workspace* workspace, const tseed_chain_options* options,
                                         const tseed_read* reads, size_t read_count, const tseed_chains** chains);

/* A stretch of the forward strand of a reference sequence. It may run past the sequence's end. */
typedef struct tseed_window {
  uint64_t start;
  uint64_t end;
  uint32_t sequence;
  uint32_t reverse; /* 1 to look for the read's reverse complement. */
} tseed_window;

/* Chains reads[i] within windows[i] only, as for a read whose mate has a place. Seeds of 9 bases are enough there, and
 * the chains are scored on the pangenome like any others. They may run past the window's ends. A window may be at most
 * TSEED_MAX_WINDOW_LENGTH long. The results are as above, but their MAPQs know of no rival outside the window. */
TSEED_API tseed_status tseed_chain_windows(tseed_workspace* workspace, const tseed_chain_options* options,
                                           const tseed_read* reads, const tseed_window* windows, size_t read_count,
                                           const tseed_chains** chains);

/* ---- Seeding ---- */

enum {
  TSEED_SEARCH_NO_TUNNELS = 1, /* Steps only. The results are the same. */
  TSEED_SEARCH_LOCI = 2,       /* Lists each seed's reference loci. */
  TSEED_SEARCH_GENOMES = 4,    /* Lists the genomes that hold each seed. */
  /* Adds, for each long SMEM, the longest stretches inside it that have several reference loci and more than it has.
   * They show a read's second-best place to an aligner that does its own chaining. Only for SMEMs. */
  TSEED_SEARCH_RESEED = 8,
  TSEED_SEARCH_OVERHANGS = 16 /* With TSEED_SEARCH_LOCI, fills `overhangs`. */
};

typedef struct tseed_search_options {
  uint32_t size;
  uint32_t flags;         /* TSEED_SEARCH_*. Default 0. */
  uint32_t encoding;      /* Default TSEED_ASCII. */
  uint32_t min_length;    /* Of an SMEM; at least 1. Default 19. */
  uint64_t min_count;     /* A stretch counts as occurring if it does so this often; at least 1. Default 1. */
  uint64_t max_positions; /* Occurrences to list for each seed. Default 0. */
  uint64_t max_loci;      /* Loci to list for each seed; at least 1. Default 16. */
  uint32_t reseed_length; /* Only SMEMs this long are reseeded. Default 0, which means 1.5 times min_length. */
  uint32_t reseed_loci;   /* Only SMEMs with at most this many loci are reseeded. Default 10. */
} tseed_search_options;

TSEED_API void tseed_search_options_init(tseed_search_options* options, size_t size);

enum {
  TSEED_SEED_RESEEDED = 1,   /* It lies inside an SMEM. */
  TSEED_SEED_LOCI_CAPPED = 2 /* It has more loci than are listed. */
};

typedef struct tseed_seed {
  uint64_t start;
  uint64_t end;
  uint64_t count; /* Occurrences on both strands, so a palindrome counts twice. */
  uint32_t flags; /* TSEED_SEED_*. */
  uint32_t reserved;
} tseed_seed;

/* Lists laid end to end. Read r has seeds[first_seed[r]] up to but not including seeds[first_seed[r + 1]], by start.
 * The seed at index s has positions[first_position[s]] up to positions[first_position[s + 1]], and likewise loci and
 * genomes. A first_* array that was not asked for is NULL. */
typedef struct tseed_results {
  uint32_t size;
  uint32_t reserved;
  uint64_t read_count;
  uint64_t seed_count;
  const uint64_t* first_seed;
  const tseed_seed* seeds;
  const uint64_t* first_position; /* The same positions in the same order on every call; not sorted. */
  const tseed_place* positions;
  const uint64_t* first_locus; /* The exact loci, then the inferred, each by sequence and offset. */
  const tseed_place* loci;
  const uint64_t* first_genome; /* Ascending. */
  const uint32_t* genomes;
  const uint64_t* rows; /* From tseed_find_batch, each seed's first BWT row. Otherwise NULL. */
  /* The work of this call's search, without that of reseeding or listing places. */
  uint64_t steps;
  uint64_t jumps;
  uint64_t landings;      /* Searches that started inside a tunnel. */
  uint64_t table_lookups; /* Searches that started at the k-mer table. */
  uint64_t filter_probes;
  /* For each locus, the bases of the seed that would lie before its sequence's start. Its offset is then 0. */
  const uint32_t* overhangs;
} tseed_results;

/* Finds the SMEMs of each read: the stretches that occur and lie in no longer one that does.
 * The results belong to the workspace, and are valid until its next search or its destruction.
 * Reads are searched side by side to hide the latency of memory, so pass hundreds or thousands at a time. */
TSEED_API tseed_status tseed_seed_batch(tseed_workspace* workspace, const tseed_search_options* options,
                                        const tseed_read* reads, size_t read_count, const tseed_results** results);

/* A batch of one read. It gives the same seeds, several times more slowly. */
TSEED_API tseed_status tseed_seed_read(tseed_workspace* workspace, const tseed_search_options* options,
                                       const void* bases, size_t length, const tseed_results** results);

/* Gives as a seed each k-mer that starts at a multiple of `step` in its read and occurs. Ignores min_length. */
TSEED_API tseed_status tseed_kmers_batch(tseed_workspace* workspace, const tseed_search_options* options, uint32_t k,
                                         uint32_t step, const tseed_read* reads, size_t read_count,
                                         const tseed_results** results);

/* Gives as a seed the longest suffix of each pattern that occurs, or no seed if not even the last letter does.
 * Its BWT interval is [rows[s], rows[s] + count). Ignores min_length. */
TSEED_API tseed_status tseed_find_batch(tseed_workspace* workspace, const tseed_search_options* options,
                                        const tseed_read* patterns, size_t pattern_count,
                                        const tseed_results** results);

/* ---- Building an index. These calls are only in libtunnelseed. ---- */

typedef struct tseed_builder tseed_builder;

/* Callbacks run on the thread that called the builder, and their strings are valid only during the call.
 * `total` is 0 when it is not known. Return nonzero to cancel the build. */
typedef int (*tseed_progress_callback)(void* user_data, const char* stage, uint64_t done, uint64_t total);
typedef void (*tseed_warning_callback)(void* user_data, const char* message);

typedef struct tseed_build_options {
  uint32_t size;
  uint32_t threads;  /* Default 1. The file is the same bytes for every number. */
  uint32_t encoding; /* Default TSEED_ASCII, in which '-' is an alignment gap and is dropped. */
  /* These five change speed and size, never a seed. The default, 0, derives each from the input. */
  uint32_t tunnel_length;           /* Bases in a jump; at most 64. */
  uint32_t stride;                  /* Bases between nodes; it divides tunnel_length. */
  uint32_t depth;                   /* The least length of an entrance's string; at most 64. */
  uint32_t copies;                  /* How often that string may occur in a genome; at most 64. */
  uint32_t table_k;                 /* Of the k-mer table; at most 14. */
  const char* tmp_dir;              /* For temporary files. Default NULL: the directory of the index. */
  tseed_progress_callback progress; /* Default NULL. */
  tseed_warning_callback warning;   /* Told of renamed and omitted sequences. Default NULL. */
  void* user_data;
  /* A bound in bytes on the resident memory of the whole process, which the builder keeps by using the disk. If the
   * input cannot be built within it, the rest is only counted, and tseed_builder_finish fails with TSEED_ERROR_MEMORY
   * and names a bound that will do. The file does not depend on it. Default 0: what the machine, the container or
   * the Slurm job has left. */
  uint64_t max_memory;
  uint32_t favour; /* Default TSEED_FAVOUR_BY_REFERENCE. It changes no seed. */
  uint32_t flags;  /* TSEED_BUILD_ bits. Default 0. */
} tseed_build_options;

/* What to prefer where the size of the index and the speed of searches conflict. */
enum {
  TSEED_FAVOUR_BY_REFERENCE = 0, /* Speed for a reference under 32 Mb, and size for a larger one. */
  TSEED_FAVOUR_SPEED = 1,
  TSEED_FAVOUR_SIZE = 2
};

enum {
  TSEED_BUILD_ESTIMATE = 1 /* The input is only counted, in little memory, for tseed_builder_estimate. */
};

/* What a build is likely to take, in bytes. */
typedef struct tseed_build_needs {
  uint32_t size;
  uint32_t reserved;
  uint64_t memory;       /* Resident at its peak, with the threads and the limit that it has. */
  uint64_t least_memory; /* The least max_memory that will do. It counts the files that would lie on a tmpfs. */
  uint64_t disk;         /* The temporary files and the unfinished index, at their peak. */
  uint64_t index;
} tseed_build_needs;

TSEED_API void tseed_build_options_init(tseed_build_options* options, size_t size);

/* Starts an index. Nothing appears at `path`, and an older file there stays whole, until the build succeeds. */
TSEED_API tseed_status tseed_builder_create(const char* path, const tseed_build_options* options,
                                            tseed_builder** builder);

/* Adds a sequence of the reference. They all come before the collection.
 * `name` is one word; one that is taken is made distinct. `source` is the file that it came from, or NULL. */
TSEED_API tseed_status tseed_builder_add_reference(tseed_builder* builder, const char* name, const char* source,
                                                   const void* bases, size_t length);

/* Adds an ALT contig, in its place among the reference's sequences. It is indexed as a haplotype of that genome. */
TSEED_API tseed_status tseed_builder_add_alt(tseed_builder* builder, const char* name, const char* source,
                                             const void* bases, size_t length);

/* Adds a sequence of the collection. One with the name and the bases of a reference sequence is left out.
 * With a NULL `genome`, its genome is the SAMPLE#HAPLOTYPE of a PanSN name; else its source, if the collection has
 * several; else the sequence itself. */
TSEED_API tseed_status tseed_builder_add_sequence(tseed_builder* builder, const char* name, const char* source,
                                                  const char* genome, const void* bases, size_t length);

/* Adds all the sequences of an index, of any format, with their names and genomes. It must come before any other, and
 * stands for the reference too. Its tuning options do not carry over. The index may be closed afterwards, and
 * may be the file that is being built. */
TSEED_API tseed_status tseed_builder_add_index(tseed_builder* builder, const tseed_index* index);

/* Builds and writes the index. After this, or after any failure, a builder can only be destroyed. */
TSEED_API tseed_status tseed_builder_finish(tseed_builder* builder);

/* Instead of tseed_builder_finish, says what that would need. Set needs->size first. */
TSEED_API tseed_status tseed_builder_estimate(tseed_builder* builder, tseed_build_needs* needs);

/* Frees a builder and its temporary files, abandoning an unfinished build. NULL is allowed. */
TSEED_API void tseed_builder_destroy(tseed_builder* builder);

#ifdef __cplusplus
}
#endif

#endif
