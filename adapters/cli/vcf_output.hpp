#pragma once

#include <htslib/vcf.h>
#include <tunnelseed_impute.h>

#include "adapters/common/library.hpp"
#include "adapters/common/output_file.hpp"

namespace tseed::app {

/// One sample's variants as VCF, or as what the file's name promises: gzip or BCF.
class VcfOutput {
 public:
  /// Throws if VCF cannot hold one of the names.
  VcfOutput(const std::string& path, std::span<const SequenceInfo> reference, const std::string& sample);
  VcfOutput(const VcfOutput&) = delete;
  VcfOutput& operator=(const VcfOutput&) = delete;
  ~VcfOutput();

  void write(const tseed_mosaics& mosaics);
  void commit();

 private:
  void check_write(int result) const;

  OutputFile output_;
  const char* mode_;
  Owned<bcf_hdr_t, bcf_hdr_destroy> header_;
  Owned<htsFile, hts_close> file_;
};

}  // namespace tseed::app
