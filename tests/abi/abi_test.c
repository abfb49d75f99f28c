/* Uses the whole ABI as a C99 program does, through the shared library. The argument is a path for an index. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tunnelseed.h>
#include <unistd.h>

#include "check.h"

/* The haplotype has C for the reference's T at offset 40. */
static const char reference[] = "GATTACAGGCTCATGCCGTAAGTCCGATAGCTTGACCAGTTCGGATCAAGGCTTACGTAGCCATGAACTGGTCAATCGCAN";
static const char haplotype[] = "GATTACAGGCTCATGCCGTAAGTCCGATAGCTTGACCAGTCCGGATCAAGGCTTACGTAGCCATGAACTGGTCAATCGCA";

struct Observed {
  int reports;
  int warnings;
  int cancels;
};

static int on_progress(void* user_data, const char* stage, uint64_t done, uint64_t total) {
  struct Observed* observed = user_data;
  CHECK(stage[0] != '\0' && (total == 0 || done <= total));
  ++observed->reports;
  return observed->cancels;
}

static void on_warning(void* user_data, const char* message) {
  CHECK(strstr(message, "chr") != NULL);
  ++((struct Observed*)user_data)->warnings;
}

static tseed_status build(const char* path, struct Observed* observed) {
  tseed_build_options options;
  tseed_build_options_init(&options, sizeof options);
  options.progress = on_progress;
  options.warning = on_warning;
  options.user_data = observed;
  tseed_builder* builder = NULL;
  tseed_status status = tseed_builder_create(path, &options, &builder);
  if (status == TSEED_OK) status = tseed_builder_add_reference(builder, "chr", NULL, reference, strlen(reference));
  if (status == TSEED_OK)
    status = tseed_builder_add_sequence(builder, "chr", NULL, "donor", haplotype, strlen(haplotype));
  if (status == TSEED_OK) status = tseed_builder_finish(builder);
  CHECK(tseed_builder_finish(builder) == TSEED_ERROR_ARGUMENT);
  tseed_builder_destroy(builder);
  return status;
}

static void test_contents(const tseed_index* index) {
  const tseed_info* info = tseed_index_info(index);
  CHECK(info->size == sizeof *info && info->sequences == 2 && info->reference_sequences == 1 && info->bases == 160);
  const char* name = "";
  uint64_t length = 0;
  uint32_t genome = 0;
  CHECK(tseed_index_sequence(index, 1, &name, &length, &genome) == TSEED_OK);
  CHECK(strcmp(name, "chr_2") == 0 && length == 80 && genome == 1);
  CHECK(tseed_index_genome(index, 1, &name) == TSEED_OK && strcmp(name, "donor") == 0);
  CHECK(tseed_index_section(index, 0, &name, &length) == TSEED_OK && strcmp(name, "parameters") == 0);
  char bases[4];
  CHECK(tseed_index_reference(index, 0, 77, 4, TSEED_ASCII, bases) == TSEED_OK && memcmp(bases, "GCAN", 4) == 0);
  CHECK(tseed_index_reference(index, 0, 77, 4, TSEED_CODES, bases) == TSEED_OK && memcmp(bases, "\2\1\0\4", 4) == 0);
  CHECK(tseed_index_reference(index, 0, 78, 4, TSEED_ASCII, bases) == TSEED_ERROR_ARGUMENT);
  CHECK(tseed_index_reference(index, 1, 0, 1, TSEED_ASCII, bases) == TSEED_ERROR_ARGUMENT);
  CHECK(tseed_index_extract(index, 1, 38, 4, TSEED_ASCII, bases) == TSEED_OK && memcmp(bases, "GTCC", 4) == 0);
  CHECK(tseed_index_extract(index, 1, 77, 4, TSEED_ASCII, bases) == TSEED_ERROR_ARGUMENT);
  CHECK(tseed_index_sequence(index, 2, &name, NULL, NULL) == TSEED_ERROR_ARGUMENT && name == NULL);
  name = "";
  CHECK(tseed_index_genome(index, 2, &name) == TSEED_ERROR_ARGUMENT && name == NULL);
  name = "";
  CHECK(tseed_index_section(index, info->sections, &name, NULL) == TSEED_ERROR_ARGUMENT && name == NULL);
}

static void test_searches(tseed_workspace* workspace) {
  tseed_search_options options;
  tseed_search_options_init(&options, sizeof options);
  options.flags = TSEED_SEARCH_LOCI | TSEED_SEARCH_GENOMES;
  options.max_positions = 9;
  const tseed_read reads[] = {{haplotype + 10, 60}, {NULL, 0}, {reference, 30}};
  const tseed_results* found = NULL;
  CHECK(tseed_seed_batch(workspace, &options, reads, 3, &found) == TSEED_OK);
  if (found == NULL) return;
  CHECK(found->seed_count == 2 && found->first_seed[1] == 1 && found->first_seed[2] == 1);
  CHECK(found->seeds[0].start == 0 && found->seeds[0].end == 60 && found->seeds[0].count == 1);
  CHECK(found->positions[0].sequence == 1 && found->positions[0].offset == 10 && found->first_position[2] == 3);
  CHECK(found->loci[0].sequence == 0 && found->loci[0].offset == 10 && found->loci[0].exact == 0);
  CHECK(found->loci[1].offset == 0 && found->loci[1].exact == 1 && found->first_locus[2] == 2);
  CHECK(found->seeds[0].reserved == 0 && found->loci[0].reserved == 0 && found->genomes[0] == 1 &&
        found->first_genome[2] == 3);

  unsigned char codes[sizeof reference - 1];
  for (size_t i = 0; i < sizeof codes; ++i) codes[i] = (unsigned char)strcspn("ACGT", (char[]){reference[i], '\0'});
  options.encoding = TSEED_CODES;
  CHECK(tseed_seed_read(workspace, &options, codes, sizeof codes, &found) == TSEED_OK);
  CHECK(found->seed_count == 1 && found->seeds[0].end == 80);

  CHECK(tseed_kmers_batch(workspace, NULL, 20, 10, reads, 1, &found) == TSEED_OK);
  CHECK(found->seed_count == 5 && found->seeds[0].count == 2 && found->seeds[2].count == 1 &&
        found->first_locus == NULL);
  CHECK(tseed_find_batch(workspace, NULL, &(tseed_read){"NAAAA", 5}, 1, &found) == TSEED_OK);
  CHECK(found->seed_count == 1 && found->seeds[0].start == 3 && found->rows != NULL);
}

static void test_chains(tseed_workspace* workspace) {
  tseed_chain_options options;
  tseed_chain_options_init(&options, sizeof options);
  const tseed_read reads[] = {{haplotype + 10, 60}, {NULL, 0}};
  const tseed_chains* found = NULL;
  CHECK(tseed_chain_batch(workspace, &options, reads, 2, &found) == TSEED_OK);
  if (found == NULL) return;
  CHECK(found->size == sizeof *found && found->chain_count == 1 && found->first_chain[1] == found->first_chain[2]);
  CHECK(found->chains[0].start == 10 && found->chains[0].end == 70 && found->chains[0].score == 60);
  CHECK(found->chains[0].matches == 59 && found->first_anchor[1] == 2 && found->first_haplotype_place[2] == 0);
  CHECK(found->anchors[1].offset == 41 && found->anchors[1].read_start == 31 && found->anchors[1].length == 29);
  options.flags = 1U << 31;
  CHECK(tseed_chain_batch(workspace, &options, reads, 2, &found) == TSEED_ERROR_VERSION && found == NULL);
}

/* The path is relative, and the builder must keep to it when the directory changes. */
static void test_growing(const char* path, const tseed_index* older) {
  tseed_build_options options;
  tseed_build_options_init(&options, sizeof options);
  options.max_memory = 1;
  tseed_builder* builder = NULL;
  tseed_status status = tseed_builder_create(path, &options, &builder);
  if (status == TSEED_OK) status = tseed_builder_add_index(builder, older);
  if (status == TSEED_OK) status = tseed_builder_finish(builder);
  CHECK(status == TSEED_ERROR_MEMORY && strstr(tseed_last_error(), "needs a memory limit of") != NULL);
  tseed_builder_destroy(builder);

  char here[4096];
  CHECK(tseed_builder_create(path, NULL, &builder) == TSEED_OK && getcwd(here, sizeof here) != NULL && chdir("/") == 0);
  CHECK(tseed_builder_add_index(builder, older) == TSEED_OK);
  CHECK(tseed_builder_add_sequence(builder, "more", NULL, NULL, "ACGTN", 5) == TSEED_OK);
  CHECK(tseed_builder_finish(builder) == TSEED_OK && chdir(here) == 0);
  tseed_builder_destroy(builder);
  tseed_index* grown = NULL;
  CHECK(tseed_index_open(path, NULL, &grown) == TSEED_OK && tseed_index_info(grown)->genomes == 3);
  tseed_index_close(grown);
  CHECK(tseed_index_upgrade(older, path) == TSEED_OK);
}

static void test_option_sizes(tseed_workspace* workspace) {
  const tseed_results* found = NULL;
  struct {
    tseed_search_options known;
    uint64_t later;
  } longer;
  tseed_search_options_init(&longer.known, sizeof longer);
  CHECK(tseed_seed_read(workspace, &longer.known, reference, 30, &found) == TSEED_OK);
  longer.later = 1;
  CHECK(tseed_seed_read(workspace, &longer.known, reference, 30, &found) == TSEED_ERROR_VERSION && found == NULL);

  /* The fields past a shorter struct's end take their defaults, whatever the memory holds. */
  longer.known.size = offsetof(tseed_search_options, min_length);
  longer.known.min_length = 0;
  CHECK(tseed_seed_read(workspace, &longer.known, reference, 19, &found) == TSEED_OK && found->seed_count == 1);
  longer.known.size = sizeof longer.known;
  CHECK(tseed_seed_read(workspace, &longer.known, reference, 19, &found) == TSEED_ERROR_ARGUMENT);
  CHECK(strstr(tseed_last_error(), "min_length") != NULL);
  CHECK(tseed_seed_read(workspace, NULL, NULL, 1, &found) == TSEED_ERROR_ARGUMENT);
  CHECK(tseed_seed_read(NULL, NULL, reference, 1, &found) == TSEED_ERROR_ARGUMENT);
  CHECK(tseed_seed_read(workspace, NULL, reference, (size_t)TSEED_MAX_READ_LENGTH + 1, &found) == TSEED_ERROR_LIMIT);
}

int main(int argc, char** argv) {
  if (argc != 2) return EXIT_FAILURE;
  const char* path = argv[1];
  remove(path);
  CHECK(strtol(tseed_version(), NULL, 10) == TSEED_VERSION_MAJOR);

  tseed_index* index = NULL;
  struct Observed observed = {.cancels = 1};
  CHECK(build(path, &observed) == TSEED_ERROR_CANCELLED);
  CHECK(tseed_index_open(path, NULL, &index) == TSEED_ERROR_IO && index == NULL);
  CHECK(strstr(tseed_last_error(), path) != NULL);
  CHECK(tseed_index_open(argv[0], NULL, &index) == TSEED_ERROR_FORMAT);
  observed = (struct Observed){0};
  CHECK(build(path, &observed) == TSEED_OK && observed.reports > 0 && observed.warnings == 1);

  tseed_open_options options;
  tseed_open_options_init(&options, sizeof options);
  options.reserved = 7;
  for (; options.flags <= (TSEED_OPEN_NO_VERIFY | TSEED_OPEN_COPY); ++options.flags) {
    tseed_workspace* workspace = NULL;
    CHECK(tseed_index_open(path, &options, &index) == TSEED_OK);
    CHECK(tseed_workspace_create(index, &workspace) == TSEED_OK);
    if (workspace == NULL) return EXIT_FAILURE;
    test_contents(index);
    test_searches(workspace);
    test_chains(workspace);
    test_option_sizes(workspace);
    test_growing(path, index);
    tseed_workspace_destroy(workspace);
    tseed_index_close(index);
  }
  CHECK(tseed_index_open(path, &options, &index) == TSEED_ERROR_VERSION);
  tseed_index_close(NULL);
  tseed_workspace_destroy(NULL);
  remove(path);
  return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
