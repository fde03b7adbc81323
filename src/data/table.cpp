#include "data/table.hpp"

#include "data/packed/unpack.hpp"
#include "data/selected_table.hpp"

namespace figlearn {

std::unique_ptr<TableReader> open_table(const std::filesystem::path& path, const TableOptions& options) {
  return open_table_for({}, path, options);
}

std::unique_ptr<TableReader> open_table_for(const std::vector<std::string>& nodes,
                                            const std::filesystem::path& path, const TableOptions& options) {
  TableOptions inner = options;
  if (nodes.size() > inner.most_nodes) inner.most_nodes = max_sparse_nodes;
  const tables::InputFile file = tables::unpacked(tables::InputFile(path), inner.variable);
  return std::make_unique<tables::SelectedTable>(file, inner, nodes);
}

}  // namespace figlearn
