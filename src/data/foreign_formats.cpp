#include "data/foreign_formats.hpp"

namespace figlearn::tables {
namespace {

using namespace std::string_view_literals;

/// `magic` stands at `offset`, with any byte where it has a "*".
struct ForeignFormat {
  std::string_view magic;
  std::string_view advice;
  std::size_t offset = 0;
};

constexpr std::string_view stata_advice = "is a Stata file; save the table as CSV with `export delimited`";
constexpr std::string_view spss_advice = "is an SPSS file; save the table as CSV";
constexpr std::string_view r_advice = "is an R data file; load it in R and save the table with write.csv";
constexpr std::string_view sas_advice = "is a SAS file; save the table as CSV with PROC EXPORT";
constexpr std::string_view grib_advice = "is a GRIB file; convert it with grib_to_netcdf or `cdo -f nc copy`";
constexpr std::string_view arrow_advice = "is an Arrow (Feather) file; save the table as CSV or HDF5";
constexpr std::string_view pickle_advice = "is a Python pickle; save the table as CSV, NPY or HDF5";
constexpr std::string_view json_advice = "is a JSON file; save the table as CSV";
constexpr std::string_view page_advice = "is a web page, not a table; a download may have failed";

constexpr std::string_view edf_advice =
    "is an EDF or BDF recording; export its channels as CSV or NPY, such as with MNE's read_raw and "
    "to_data_frame";

constexpr ForeignFormat foreign_formats[] = {
    // The version, 160 bytes on the patient and the recording, and the start's date and time.
    {"0       ****************************************************************************************"
     "**************************************************************************.**.****.**.**",
     edf_advice},
    {"\xFF\x42IOSEMI", edf_advice},
    {"RIFF****WAVE", "is a WAV recording; read it with scipy.io.wavfile, and save the channels as NPY"},
    {"TDSm*\0\0\0"sv, "is a LabVIEW TDMS file; export the channels as CSV or HDF5"},
    {"SIMPLE  =       ", "is a FITS file; save the table as CSV or NPY"},
    {"ustar\0"sv, "is a tar archive; unpack it with `tar -xf` and give the table inside", 257},
    {"ustar  \0"sv, "is a tar archive; unpack it with `tar -xf` and give the table inside", 257},
    {"\xD0\xCF\x11\xE0",
     "is an old Excel workbook (.xls), or one with a password; save it as .xlsx or CSV, without one"},
    {"PAR1\x15", "is a Parquet file; save the table as CSV or HDF5"},
    {"ARROW1\0"sv, arrow_advice},
    {"FEA1\0"sv, arrow_advice},
    {"<stata_dta>", stata_advice},
    {"*\1\1\0"sv, stata_advice},
    {"*\2\1\0"sv, stata_advice},
    {"$FL2", spss_advice},
    {"$FL3", spss_advice},
    {"RD*2\n", r_advice},
    {"RD*3\n", r_advice},
    {"X\n\0\0\0"sv, r_advice},
    {"\xC2\xEA\x81\x60\xB3\x14\x11\xCF", sas_advice, 12},
    {"HEADER RECORD*******LIB", sas_advice},
    {"GRIB***\1", grib_advice},
    {"GRIB***\2", grib_advice},
    {"\x80\4\x95", pickle_advice},
    {"\x80\5\x95", pickle_advice},
    {"n+1\0"sv, "is a NIfTI image; extract the regions' series, and save them as CSV or NPY", 344},
    {"SQLite format 3", "is an SQLite database; export the table as CSV"},
    {"\x0E\x03\x13\x01", "is an HDF4 file; convert it with h4toh5"},
    {"\xFD\x37zXZ", "is compressed with xz; unpack it, or pipe it through xzcat"},
    {"\x28\xB5\x2F\xFD", "is compressed with Zstandard; unpack it, or pipe it through zstdcat"},
    {"BZh*1AY", "is compressed with bzip2; unpack it, or pipe it through bzcat"},
    {"7z\xBC\xAF", "is a 7-Zip archive; unpack it and give the table inside"},
    {"Rar!\x1A", "is a RAR archive; unpack it and give the table inside"},
    {"\x1F\x8B", "is packed twice; unpack it once"},
    {"[{\"", json_advice},
    {"{\"", json_advice},
    {"{\n", json_advice},
    {"[\n", json_advice},
    {"%PDF-", "is a PDF document, not a table"},
    {"<!DOCTYPE html", page_advice},
    {"<!doctype html", page_advice},
    {"<html", page_advice},
    {"version https://git-lfs", "is a Git LFS pointer; fetch the data with git lfs pull"},
};

bool starts_as(const ForeignFormat& format, std::string_view start) {
  if (start.size() < format.offset + format.magic.size()) return false;
  return std::equal(format.magic.begin(), format.magic.end(), start.begin() + format.offset,
                    [](char wanted, char found) { return wanted == '*' || wanted == found; });
}

}  // namespace

void refuse_foreign_format(const InputFile& file) {
  const std::string start = file.bytes_at(0, 512);
  for (const ForeignFormat& format : foreign_formats) {
    if (starts_as(format, start)) file.fail(format.advice);
  }
}

}  // namespace figlearn::tables
