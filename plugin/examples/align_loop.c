/* Aligns a read, or a pair, and prints each record: the reference's name, the position from 1, and the CIGAR.
 *
 *     cc align_loop.c $(pkg-config --cflags --libs tunnelseed-align) -o align_loop
 *     ./align_loop pan.tsi READ [MATE]
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tunnelseed_align.h>

static void print_record(const tseed_index* index, const tseed_record* record) {
  if (record->flags & TSEED_RECORD_UNMAPPED) {
    printf("*\t0\t*");
  } else {
    const char* name = "";
    tseed_index_sequence(index, record->sequence, &name, NULL, NULL);
    printf("%s\t%" PRIu64 "\t", name, record->start + 1);
    for (uint32_t i = 0; i < record->cigar_length; ++i) {
      printf("%" PRIu32 "%c", record->cigar[i] >> 4, TSEED_CIGAR_LETTERS[record->cigar[i] & 15]);
    }
  }
  printf("\tflags %d\tMAPQ %d\n", record->flags, record->mapq);
}

int main(int argc, char** argv) {
  if (argc != 3 && argc != 4) {
    fprintf(stderr, "usage: align_loop pan.tsi READ [MATE]\n");
    return EXIT_FAILURE;
  }
  /* A real batch has hundreds or thousands of queries, and the insert size is learnt from its pairs. */
  const size_t count = (size_t)argc - 2;
  tseed_query queries[2] = {{0}, {0}};
  for (size_t i = 0; i < count; ++i) {
    queries[i].bases = argv[i + 2];
    queries[i].length = strlen(argv[i + 2]);
  }
  if (count == 2) queries[0].flags = TSEED_QUERY_FIRST_MATE;

  tseed_align_options options;
  tseed_align_options_init(&options, sizeof options);
  options.secondaries = TSEED_SECONDARY_NONE;

  /* Threads share the index. Each has an aligner, and keeps it for all its batches. */
  tseed_index* index = NULL;
  tseed_aligner* aligner = NULL;
  const tseed_records* found = NULL;
  tseed_status status = tseed_index_open(argv[1], NULL, &index);
  if (status == TSEED_OK) status = tseed_aligner_create(index, &options, &aligner);
  if (status == TSEED_OK) status = tseed_align_batch(aligner, queries, count, &found);
  if (status != TSEED_OK) fprintf(stderr, "%s\n", tseed_last_error());
  for (uint64_t i = 0; found != NULL && i < found->record_count; ++i) print_record(index, &found->records[i]);

  tseed_aligner_destroy(aligner);
  tseed_index_close(index);
  return status == TSEED_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
