/* Hands tunnelseed's chains to minimap2's own base aligner, and writes minimap2's SAM. No minimizer is looked up.
 *
 *     cc minimap2_loop.c $(pkg-config --cflags --libs tunnelseed-search) -lminimap2 -lz -lm -o minimap2_loop
 *     ./minimap2_loop pan.tsi reads.fq [PRESET] > out.sam
 *
 * It uses the private header of Debian's libminimap2-dev 2.24.
 */
#include <mmpriv.h>
#include <stdio.h>
#include <stdlib.h>
#include <tunnelseed.h>

/* minimap2 takes matches of one length, and aligns between the middles of some of them. */
enum { kMatchLength = 15, kMatchSpacing = 100, kBatchBases = 4000000 };

static void* allocate(size_t count, size_t size) {
  void* memory = calloc(count + 1, size);
  if (memory == NULL) abort();
  return memory;
}

/* Only the bases are wanted, so the window of the minimizers is as wide as it can be. */
static mm_idx_t* copy_reference(const tseed_index* index) {
  const uint64_t count = tseed_index_info(index)->reference_sequences;
  const char** names = (const char**)allocate(count, sizeof *names);
  char** bases = (char**)allocate(count, sizeof *bases);
  for (uint64_t i = 0; i < count; ++i) {
    uint64_t length = 0;
    tseed_index_sequence(index, i, &names[i], &length, NULL);
    bases[i] = allocate(length, 1);
    tseed_index_reference(index, i, 0, length, TSEED_ASCII, bases[i]);
  }
  mm_idx_t* reference = mm_idx_str(255, kMatchLength, 0, -1, (int)count, (const char**)bases, names);
  for (uint64_t i = 0; i < count; ++i) free(bases[i]);
  free((void*)bases);
  free((void*)names);
  return reference;
}

/* Cuts a chain's anchors into minimap2's matches, which it knows by their last bases. Returns how many. */
static uint64_t write_matches(const tseed_chains* found, uint64_t number, mm128_t* matches) {
  const tseed_chain* chain = &found->chains[number];
  const uint64_t strand = (uint64_t)chain->reverse << 63 | (uint64_t)chain->sequence << 32;
  uint64_t count = 0;
  for (uint64_t a = found->first_anchor[number]; a < found->first_anchor[number + 1]; ++a) {
    const tseed_anchor* anchor = &found->anchors[a];
    for (uint32_t last = kMatchLength - 1; last < anchor->length; last += kMatchSpacing) {
      matches[count].x = strand | (anchor->offset + last);
      matches[count++].y = (uint64_t)kMatchLength << 32 | (anchor->read_start + last);
    }
  }
  return count;
}

static void align_chain(const mm_idx_t* reference, const mm_mapopt_t* options, const mm_bseq1_t* read,
                        const tseed_chains* found, uint64_t number, mm_reg1_t** hits, int* hit_count) {
  const tseed_chain* chain = &found->chains[number];
  mm128_t* matches = allocate((chain->read_end - chain->read_start) / kMatchLength, sizeof *matches);
  uint64_t score_and_count = (uint64_t)chain->score << 32 | write_matches(found, number, matches);
  int count = (uint32_t)score_and_count > 0;
  mm_reg1_t* own = mm_gen_regs(NULL, 0, read->l_seq, count, &score_and_count, matches, 0);
  if (count > 0) own = mm_align_skeleton(NULL, options, reference, read->l_seq, read->seq, &count, own, matches);
  mm_reg1_t* all = realloc(*hits, (*hit_count + count + 1) * sizeof *all);
  if (all == NULL) abort();
  for (int i = 0; i < count; ++i) {
    own[i].id = own[i].parent = *hit_count;
    own[i].mapq = chain->mapq;
    all[(*hit_count)++] = own[i];
  }
  *hits = all;
  free(own);
  free(matches);
}

static void print_read(const mm_idx_t* reference, const mm_mapopt_t* options, const mm_bseq1_t* read,
                       const tseed_chains* found, int number, kstring_t* line) {
  mm_reg1_t* hits = NULL;
  int count = 0;
  for (uint64_t chain = found->first_chain[number]; chain < found->first_chain[number + 1]; ++chain)
    align_chain(reference, options, read, found, chain, &hits, &count);
  mm_set_sam_pri(count, hits);
  for (int i = 0; i < count || i == 0; ++i) {
    mm_write_sam3(line, reference, read, 0, count > 0 ? i : -1, 1, &count, (const mm_reg1_t* const*)&hits, NULL,
                  options->flag, -1);
    puts(line->s);
  }
  for (int i = 0; i < count; ++i) free(hits[i].p);
  free(hits);
}

static tseed_status align_file(const tseed_index* index, const mm_mapopt_t* options, mm_bseq_file_t* file) {
  mm_idx_t* reference = copy_reference(index);
  mm_write_sam_hdr(reference, NULL, NULL, 0, NULL);
  tseed_chain_options chaining;
  tseed_chain_options_init(&chaining, sizeof chaining);
  chaining.max_rivals = 0;
  tseed_workspace* workspace = NULL;
  tseed_status status = tseed_workspace_create(index, &workspace);
  kstring_t line = {0, 0, NULL};
  int count = 0;
  for (mm_bseq1_t* reads = NULL; status == TSEED_OK && (reads = mm_bseq_read(file, kBatchBases, 1, &count)) != NULL;) {
    tseed_read* batch = allocate(count, sizeof *batch);
    for (int i = 0; i < count; ++i) batch[i] = (tseed_read){reads[i].seq, reads[i].l_seq};
    const tseed_chains* found = NULL;
    status = tseed_chain_batch(workspace, &chaining, batch, count, &found);
    for (int i = 0; i < count; ++i) {
      if (status == TSEED_OK) print_read(reference, options, &reads[i], found, i, &line);
      free(reads[i].name);
      free(reads[i].seq);
      free(reads[i].qual);
    }
    free(batch);
    free(reads);
  }
  free(line.s);
  tseed_workspace_destroy(workspace);
  mm_idx_destroy(reference);
  return status;
}

int main(int argc, char** argv) {
  mm_idxopt_t unused;
  mm_mapopt_t options;
  mm_set_opt(NULL, &unused, &options);
  mm_bseq_file_t* file = argc == 3 || argc == 4 ? mm_bseq_open(argv[2]) : NULL;
  if (file == NULL || mm_set_opt(argc > 3 ? argv[3] : "map-hifi", &unused, &options) != 0) {
    fprintf(stderr, "usage: minimap2_loop pan.tsi reads.fq [PRESET]\n");
    return EXIT_FAILURE;
  }
  options.flag |= MM_F_CIGAR | MM_F_OUT_SAM;
  /* One of our anchors may be all that a short read has. */
  options.min_cnt = 1;
  tseed_index* index = NULL;
  tseed_status status = tseed_index_open(argv[1], NULL, &index);
  if (status == TSEED_OK) status = align_file(index, &options, file);
  if (status != TSEED_OK) fprintf(stderr, "%s\n", tseed_last_error());
  tseed_index_close(index);
  mm_bseq_close(file);
  return status == TSEED_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
