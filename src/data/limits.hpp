#pragma once

#include <cstddef>
#include <cstdint>

namespace figlearn::tables {

inline constexpr std::size_t max_row_bytes = std::size_t{32} << 20;
/// The most nodes, and room for labels beside them.
inline constexpr std::size_t max_cells_in_row = 1'001'000;
/// The points of a grid before it is cut to a region.
inline constexpr std::size_t max_grid_points = 4'000'000;
inline constexpr std::uint64_t max_array_values = 10'000'000'000;
/// For what cannot be streamed: transposed text, long tables, and MATLAB files before version 7.3.
inline constexpr std::size_t max_values_in_memory = 250'000'000;
inline constexpr std::size_t max_long_rows = 100'000'000;
/// Of all the files in a ZIP archive together.
inline constexpr std::uint64_t max_unpacked_bytes = 4'000'000'000;
inline constexpr std::size_t max_archive_members = 10'000;
/// For a workbook's shared strings, and for a frame's columns of text.
inline constexpr std::size_t max_held_text_bytes = 100'000'000;
/// A pipe or a gzipped file is copied to the temporary folder as it is read.
inline constexpr std::uint64_t max_spool_bytes = 64'000'000'000;

}  // namespace figlearn::tables
