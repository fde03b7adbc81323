#pragma once

#include "store/results.hpp"

namespace figlearn {

/// Replaces the file whole. `earlier` may name a results file, all of whose kept trials these results still
/// hold. Those are then copied as bytes, which is far quicker.
void write_results_file(const Results& results, OutputFile& output,
                        const std::filesystem::path& earlier = {});

/// The HDF5 file alone, without its journal. Throws InputError.
Results read_results_file(const std::filesystem::path& path);

/// The results file with its journal, sorted: right also while the sweep runs and after a kill.
/// Throws InputError.
Results read_results(const std::filesystem::path& path);

}  // namespace figlearn
