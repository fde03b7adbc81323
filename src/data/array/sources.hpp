#pragma once

#include <memory>

#include "data/array/source.hpp"
#include "data/input_file.hpp"

namespace figlearn::tables {

// An empty `variable` asks for the file's only table.

std::unique_ptr<ArraySource> open_npy(const InputFile& file);

/// A ZIP archive of NPY files.
std::unique_ptr<ArraySource> open_npz(const InputFile& file, const std::string& variable);

std::unique_ptr<ArraySource> open_hdf5(const InputFile& file, const std::string& variable);

/// Whether an HDF5 file was written as NetCDF.
bool is_netcdf4(const InputFile& file);

/// Eaton et al., "NetCDF Climate and Forecast (CF) Metadata Conventions", chapters 2.5, 4, 5, 8.1 and 9.
std::unique_ptr<ArraySource> open_netcdf(const InputFile& file, const std::string& variable);

std::unique_ptr<ArraySource> open_matlab73(const InputFile& file, const std::string& variable);

/// MAT files of versions 5, 6 and 7. The array is held in memory.
std::unique_ptr<ArraySource> open_matlab5(const InputFile& file, const std::string& variable);

}  // namespace figlearn::tables
