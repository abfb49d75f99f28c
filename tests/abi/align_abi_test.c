/* Uses the alignment library as a C99 program does. The argument is the index of the example in testdata. */
#include <stdlib.h>
#include <string.h>
#include <tunnelseed_align.h>

#include "check.h"

enum { kLength = 60 };
static char first[kLength];
static char second[kLength];
/* They lie on one strand, 300 bases apart. */
static tseed_query pair[2] = {{first, kLength, 0, TSEED_QUERY_FIRST_MATE, 0}, {second, kLength, 0, 0, 0}};

static void test_options(const tseed_index* index) {
  tseed_align_options options;
  tseed_aligner* aligner = NULL;
  CHECK(tseed_align_options_preset(&options, sizeof options, "rna") == TSEED_ERROR_ARGUMENT);
  CHECK(strstr(tseed_last_error(), "map-hifi") != NULL);
  CHECK(tseed_align_options_preset(&options, sizeof options, "map-ont") == TSEED_OK);
  CHECK(options.match == 2 && options.deletion.long_open == 24);
  CHECK(tseed_aligner_create(NULL, NULL, &aligner) == TSEED_ERROR_ARGUMENT && aligner == NULL);
  options.insertion.extend = 0;
  CHECK(tseed_aligner_create(index, &options, &aligner) == TSEED_ERROR_ARGUMENT);
  /* An earlier release's struct stops before that field. */
  options.size = offsetof(tseed_align_options, insertion);
  CHECK(tseed_aligner_create(index, &options, &aligner) == TSEED_OK);
  tseed_aligner_destroy(aligner);
  options.flags = 1U << 31;
  CHECK(tseed_aligner_create(index, &options, &aligner) == TSEED_ERROR_VERSION && aligner == NULL);
}

static void test_windows(const tseed_index* index) {
  tseed_workspace* workspace = NULL;
  const tseed_chains* found = NULL;
  char unseeded[kLength];
  memcpy(unseeded, first, kLength);
  for (int i = 14; i < kLength; i += 15) unseeded[i] = unseeded[i] == 'A' ? 'C' : 'A';
  const tseed_read reads[3] = {{unseeded, kLength}, {unseeded, kLength}, {unseeded, kLength}};
  tseed_window windows[3] = {{0, 200, 0, 0}, {0, 200, 0, 1}, {300, 5000, 0, 0}};
  CHECK(tseed_workspace_create(index, &workspace) == TSEED_OK);
  const tseed_results* seeds = NULL;
  CHECK(tseed_seed_batch(workspace, NULL, reads, 1, &seeds) == TSEED_OK && seeds->seed_count == 0);
  CHECK(tseed_chain_windows(workspace, NULL, reads, windows, 3, &found) == TSEED_OK);
  CHECK(found->first_chain[1] == 1 && found->chain_count == 1 && found->chains[0].start == 10);
  CHECK(found->odds[0].evidence == found->chains[0].score);
  /* A haplotype has one of the other three bases at 130, and there that is no mismatch. */
  int known = 0;
  CHECK(tseed_index_reference(index, 0, 100, kLength, TSEED_ASCII, unseeded) == TSEED_OK);
  for (const char* base = "ACGT"; *base != '\0'; ++base) {
    unseeded[30] = *base;
    CHECK(tseed_chain_windows(workspace, NULL, reads, windows, 1, &found) == TSEED_OK);
    known += found->odds[0].known_gain == 5 && found->chains[0].score == kLength;
  }
  CHECK(known == 1);
  windows[0].sequence = 99;
  CHECK(tseed_chain_windows(workspace, NULL, reads, windows, 3, &found) == TSEED_ERROR_ARGUMENT && found == NULL);
  tseed_workspace_destroy(workspace);
}

static void test_refusals(tseed_aligner* aligner) {
  const tseed_records* found = NULL;
  const tseed_query huge = {first, (size_t)TSEED_MAX_QUERY_LENGTH + 1, 0, 0, 0};
  CHECK(tseed_align_batch(aligner, &huge, 1, &found) == TSEED_ERROR_LIMIT);
  CHECK(tseed_align_batch(aligner, pair, 1, &found) == TSEED_ERROR_ARGUMENT && found == NULL);
  CHECK(tseed_align_batch(aligner, NULL, 1, &found) == TSEED_ERROR_ARGUMENT);
  CHECK(tseed_align_finish(aligner, &found) == TSEED_ERROR_ARGUMENT);
  CHECK(tseed_align_batch(aligner, NULL, 0, &found) == TSEED_OK && found->record_count == 0);
}

static void test_pairs(tseed_aligner* aligner) {
  const tseed_records* found = NULL;
  CHECK(tseed_align_batch(aligner, pair, 2, &found) == TSEED_OK && found->record_count == 2);
  if (found == NULL) return;
  CHECK(found->records[0].flags == 65 && found->records[1].flags == 129 && found->records[0].template_length == 290);
  CHECK(found->records[0].cigar[0] == kLength << 4 && strcmp(found->records[0].md, "60") == 0);

  tseed_learner* learner = NULL;
  CHECK(tseed_learner_create(&learner) == TSEED_OK);
  for (int batch = 0; batch < 12; ++batch) {
    CHECK(tseed_align_begin(aligner, pair, 2) == TSEED_OK && tseed_align_learn(aligner, learner) == TSEED_OK);
    CHECK(tseed_align_learn(aligner, learner) == TSEED_ERROR_ARGUMENT);
    CHECK(tseed_align_finish(aligner, &found) == TSEED_OK);
  }
  tseed_learner_destroy(learner);
  CHECK(found->records[0].flags == 67 && (int)(found->insert_sizes[TSEED_PAIR_FF].mean + 0.5) == 290);

  const tseed_insert_size given = {100, 10, 0, 60, 140};
  CHECK(tseed_aligner_set_insert_size(aligner, 4, &given) == TSEED_ERROR_ARGUMENT);
  CHECK(tseed_aligner_set_insert_size(aligner, TSEED_PAIR_FF, &given) == TSEED_OK);
  CHECK(tseed_align_batch(aligner, pair, 2, &found) == TSEED_OK && found->records[0].flags == 65);
}

int main(int argc, char** argv) {
  tseed_index* index = NULL;
  tseed_aligner* aligner = NULL;
  if (argc != 2 || tseed_index_open(argv[1], NULL, &index) != TSEED_OK) return EXIT_FAILURE;
  CHECK(tseed_index_reference(index, 0, 10, kLength, TSEED_ASCII, first) == TSEED_OK);
  CHECK(tseed_index_reference(index, 0, 300, kLength, TSEED_ASCII, second) == TSEED_OK);
  test_options(index);
  test_windows(index);
  CHECK(tseed_aligner_create(index, NULL, &aligner) == TSEED_OK);
  /* The aligner keeps it open. */
  tseed_index_close(index);
  test_refusals(aligner);
  test_pairs(aligner);
  tseed_aligner_destroy(aligner);
  tseed_aligner_destroy(NULL);
  return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
