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
/* tunnelseed: a sample's own haplotypes, as mosaics of those in an index. These calls are in libtunnelseed-impute.
 *
 * Open the index's panel, make a sample, add its reads in batches, and call tseed_impute. It finds only variants that
 * the index's haplotypes have. The rules of tunnelseed.h on errors, ownership and compatibility hold here too.
 *
 * A panel keeps its index open, and a sample its panel, so they may be closed and destroyed in any order.
 */
#ifndef TUNNELSEED_IMPUTE_H
#define TUNNELSEED_IMPUTE_H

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
