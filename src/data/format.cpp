#include "data/format.hpp"

#include "data/array/array_table.hpp"
#include "data/array/sources.hpp"
#include "data/foreign_formats.hpp"
#include "data/netcdf/classic_header.hpp"
#include "data/text/text_table.hpp"

namespace figlearn::tables {
namespace {

using namespace std::string_view_literals;

bool has_hdf5_signature(std::string_view start) {
  // It may follow a user block of 512, 1024, 2048, ... bytes.
  for (std::size_t at = 0; at < start.size(); at = at == 0 ? 512 : 2 * at) {
    if (start.substr(at).starts_with("\x89HDF\r\n\x1A\n")) return true;
  }
  return false;
}

std::unique_ptr<ArraySource> open_array(const InputFile& file, FileFormat format,
                                        const TableOptions& options) {
  if (format == FileFormat::npy) return open_npy(file);
  if (format == FileFormat::zip) return open_npz(file, options.variable);
  if (format == FileFormat::matlab73) return open_matlab73(file, options.variable);
  if (format == FileFormat::matlab5) return open_matlab5(file, options.variable);
  if (format == FileFormat::netcdf_classic) check_classic_netcdf(file);
  if (format == FileFormat::netcdf_classic || is_netcdf4(file)) return open_netcdf(file, options.variable);
  return open_hdf5(file, options.variable);
}

}  // namespace

FileFormat format_of(const InputFile& file) {
  if (file.conversion()) return FileFormat::text;
  const std::string start = file.bytes_at(0, 1 << 14);
  if (start.starts_with("\x93NUMPY")) return FileFormat::npy;
  if (start.starts_with("CDF\1") || start.starts_with("CDF\2") || start.starts_with("CDF\5")) {
    return FileFormat::netcdf_classic;
  }
  const std::string matlab_version = start.size() >= 128 ? start.substr(124, 4) : "";
  if (matlab_version == "\0\1IM"sv || matlab_version == "\1\0MI"sv) return FileFormat::matlab5;
  if (matlab_version == "\0\2IM"sv || matlab_version == "\2\0MI"sv) return FileFormat::matlab73;
  if (start.starts_with("PK\3\4") || start.starts_with("PK\5\6")) return FileFormat::zip;
  refuse_foreign_format(file);  // A tar archive may have HDF5 where a user block would end.
  return has_hdf5_signature(start) ? FileFormat::hdf5 : FileFormat::text;
}

std::unique_ptr<TableReader> open_format(const InputFile& file, const TableOptions& options,
                                         const std::vector<std::string>& expected) {
  const FileFormat format = format_of(file);
  if (format == FileFormat::text) return open_text_table(file, options, expected);
  if (!options.long_columns.empty())
    file.fail("--long needs a table with columns of labels, and this is an array");
  return open_array_table(file, open_array(file, format, options), options);
}

}  // namespace figlearn::tables
