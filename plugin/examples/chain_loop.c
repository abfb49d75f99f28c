/* An aligner's loop on chains: for each read, its best place, and the gaps between anchors that are left to align.
 *
 *     cc chain_loop.c $(pkg-config --cflags --libs tunnelseed-search) -o chain_loop
 *     ./chain_loop pan.tsi READ...
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tunnelseed.h>

static void use_best_chain(const tseed_index* index, const tseed_chains* found, size_t read) {
  const uint64_t best = found->first_chain[read];
  if (best == found->first_chain[read + 1]) {
    printf("%zu\t*\n", read);
    return;
  }
  const tseed_chain* chain = &found->chains[best];
  const char* name = "";
  tseed_index_sequence(index, chain->sequence, &name, NULL, NULL);
  printf("%zu\t%s:%c:%" PRIu64 "\tMAPQ %d", read, name, chain->reverse ? '-' : '+', chain->start, chain->mapq);
  for (uint64_t a = found->first_anchor[best] + 1; a < found->first_anchor[best + 1]; ++a) {
    const tseed_anchor* before = &found->anchors[a - 1];
    printf("\tgap %" PRIu64 "-%" PRIu64, before->offset + before->length, found->anchors[a].offset);
  }
  printf("\n");
}

int main(int argc, char** argv) {
  if (argc < 3) {
    fprintf(stderr, "usage: chain_loop pan.tsi READ...\n");
    return EXIT_FAILURE;
  }
  const size_t count = (size_t)argc - 2;
  tseed_read* reads = calloc(count, sizeof *reads);
  if (reads == NULL) return EXIT_FAILURE;
  for (size_t i = 0; i < count; ++i) reads[i] = (tseed_read){argv[i + 2], strlen(argv[i + 2])};

  /* Threads share the index. Each has a workspace, and keeps it for all its batches. */
  tseed_index* index = NULL;
  tseed_workspace* workspace = NULL;
  const tseed_chains* found = NULL;
  tseed_status status = tseed_index_open(argv[1], NULL, &index);
  if (status == TSEED_OK) status = tseed_workspace_create(index, &workspace);
  if (status == TSEED_OK) status = tseed_chain_batch(workspace, NULL, reads, count, &found);
  if (status != TSEED_OK) fprintf(stderr, "%s\n", tseed_last_error());
  for (size_t read = 0; found != NULL && read < count; ++read) use_best_chain(index, found, read);

  tseed_workspace_destroy(workspace);
  tseed_index_close(index);
  free(reads);
  return status == TSEED_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
