/* An aligner's seeding loop: threads share one index, and each has a workspace and searches a batch of reads.
 *
 *     cc seed_loop.c $(pkg-config --cflags --libs tunnelseed-search) -pthread -o seed_loop
 *     ./seed_loop pan.tsi READ...
 */
#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tunnelseed.h>

enum { THREADS = 2 };

struct Batch {
  const tseed_index* index;
  const tseed_read* reads;
  size_t first;
  size_t count;
  tseed_status status;
};

/* An aligner would chain these. */
static void use_seeds(const struct Batch* batch, const tseed_results* found, size_t read) {
  for (uint64_t s = found->first_seed[read]; s < found->first_seed[read + 1]; ++s) {
    for (uint64_t l = found->first_locus[s]; l < found->first_locus[s + 1]; ++l) {
      const tseed_place* locus = &found->loci[l];
      const char* name = "";
      tseed_index_sequence(batch->index, locus->sequence, &name, NULL, NULL);
      printf("%zu\t%" PRIu64 "\t%" PRIu64 "\t%s:%c:%" PRIu64 "\n", batch->first + read, found->seeds[s].start,
             found->seeds[s].end, name, locus->reverse ? '-' : '+', locus->offset);
    }
  }
}

static void* seed_batch(void* argument) {
  struct Batch* batch = argument;
  tseed_search_options options;
  tseed_search_options_init(&options, sizeof options);
  options.flags = TSEED_SEARCH_LOCI;

  /* A thread that has more batches keeps its workspace for them. */
  tseed_workspace* workspace = NULL;
  const tseed_results* found = NULL;
  batch->status = tseed_workspace_create(batch->index, &workspace);
  if (batch->status == TSEED_OK) {
    batch->status = tseed_seed_batch(workspace, &options, batch->reads + batch->first, batch->count, &found);
  }
  if (batch->status != TSEED_OK) fprintf(stderr, "%s\n", tseed_last_error());
  for (size_t read = 0; found != NULL && read < batch->count; ++read) use_seeds(batch, found, read);
  tseed_workspace_destroy(workspace);
  return NULL;
}

int main(int argc, char** argv) {
  tseed_index* index = NULL;
  if (argc < 3 || tseed_index_open(argv[1], NULL, &index) != TSEED_OK) {
    fprintf(stderr, "%s\n", argc < 3 ? "usage: seed_loop pan.tsi READ..." : tseed_last_error());
    return EXIT_FAILURE;
  }
  const size_t count = (size_t)argc - 2;
  tseed_read* reads = calloc(count, sizeof *reads);
  if (reads == NULL) return EXIT_FAILURE;
  for (size_t i = 0; i < count; ++i) reads[i] = (tseed_read){argv[i + 2], strlen(argv[i + 2])};

  struct Batch batches[THREADS];
  pthread_t threads[THREADS];
  size_t started = 0;
  for (; started < THREADS; ++started) {
    const size_t first = count * started / THREADS;
    batches[started] = (struct Batch){index, reads, first, count * (started + 1) / THREADS - first, TSEED_OK};
    if (pthread_create(&threads[started], NULL, seed_batch, &batches[started]) != 0) break;
  }
  int succeeded = started == THREADS;
  for (size_t i = 0; i < started; ++i)
    succeeded &= pthread_join(threads[i], NULL) == 0 && batches[i].status == TSEED_OK;
  free(reads);
  tseed_index_close(index);
  return succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}
