#pragma once

#include "data/input_file.hpp"
#include "data/table.hpp"

namespace figlearn::tables {

/// NetCDF-4 is a kind of HDF5, and shows as that.
enum class FileFormat { text, npy, hdf5, netcdf_classic, matlab5, matlab73, zip };

/// From the first bytes. Throws InputError, with what to do instead, for a known format that is not read.
FileFormat format_of(const InputFile& file);

/// The table as an `unpacked` file has it, before regions, marks of gaps, infinities and the limit on nodes
/// are seen to.
std::unique_ptr<TableReader> open_format(const InputFile& file, const TableOptions& options,
                                         const std::vector<std::string>& expected);

}  // namespace figlearn::tables
