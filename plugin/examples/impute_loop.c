/* Infers a sample from reads on standard input, one to a line, and prints its variants.
 *
 *     cc impute_loop.c $(pkg-config --cflags --libs tunnelseed-impute) -o impute_loop
 *     zcat reads_?.fq.gz | awk 'NR % 4 == 2' | ./impute_loop pan.tsi
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tunnelseed_impute.h>

enum { kBatchReads = 1000, kLongestLine = 1000 };

static tseed_status add_all_reads(tseed_sample* sample) {
  static char lines[kBatchReads][kLongestLine];
  tseed_read reads[kBatchReads];
  size_t count = kBatchReads;
  tseed_status status = TSEED_OK;
  while (status == TSEED_OK && count == kBatchReads) {
    for (count = 0; count < kBatchReads && fgets(lines[count], kLongestLine, stdin) != NULL; ++count) {
      reads[count].bases = lines[count];
      reads[count].length = strcspn(lines[count], "\r\n");
    }
    status = tseed_sample_add_reads(sample, reads, count, TSEED_ASCII);
  }
  return status;
}

int main(int argc, char** argv) {
  if (argc != 2) {
    fprintf(stderr, "usage: impute_loop pan.tsi < reads\n");
    return EXIT_FAILURE;
  }
  /* A real program gives the panel a path in its options, so that it is worked out only once. */
  tseed_index* index = NULL;
  tseed_panel* panel = NULL;
  tseed_sample* sample = NULL;
  const tseed_mosaics* found = NULL;
  tseed_status status = tseed_index_open(argv[1], NULL, &index);
  if (status == TSEED_OK) status = tseed_panel_open(index, NULL, &panel);
  if (status == TSEED_OK) status = tseed_sample_create(panel, &sample);
  if (status == TSEED_OK) status = add_all_reads(sample);
  if (status == TSEED_OK) status = tseed_impute(sample, NULL, &found);
  if (status != TSEED_OK) fprintf(stderr, "%s\n", tseed_last_error());
  for (uint64_t i = 0; found != NULL && i < found->variant_count; ++i) {
    const tseed_variant* variant = &found->variants[i];
    const char* name = "";
    tseed_index_sequence(index, variant->sequence, &name, NULL, NULL);
    printf("%s\t%" PRIu64 "\t%s\t%s\t%d|%d\t%d\n", name, variant->start + 1, variant->reference, variant->alternate,
           variant->haplotypes & 1, variant->haplotypes >> 1, variant->quality);
  }

  tseed_sample_destroy(sample);
  tseed_panel_close(panel);
  tseed_index_close(index);
  return status == TSEED_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
