#include <algorithm>

#include "data/array/companions.hpp"
#include "data/array/hdf5_input.hpp"
#include "data/array/sources.hpp"
#include "data/text/cell.hpp"

namespace figlearn::tables {
namespace {

class Hdf5Source final : public ArraySource {
 public:
  Hdf5Source(const InputFile& file, const std::string& variable)
      : root_(file),
        variables_(root_.datasets()),
        path_(variables_[choose_variable(file, variables_, variable)].name),
        dataset_(root_.open(path_)),
        packing_(dataset_.packing()) {
    layout_.format = "HDF5, dataset " + in_quotes(path_);
    layout_.shape = dataset_.shape();
    layout_.chunk = dataset_.chunk();
    layout_.is_single_precision = packing_.gives_floats();
  }

  void read(const Slab& slab, std::span<double> values) override {
    dataset_.read(slab, values);
    packing_.unpack(values);
  }

  void describe(std::size_t /*axis*/, std::size_t nodes, TableInfo& info) override {
    const auto texts = [&](const Variable& variable) { return root_.open(variable.name).texts(nodes); };
    const auto numbers = [&](const Variable& variable) {
      const Hdf5Input dataset = root_.open(variable.name);
      std::vector<double> values = dataset.read_all();
      dataset.packing().unpack(values);
      return values;
    };
    describe_from_companions(variables_, path_, nodes, texts, numbers, info);
    for (const char* attribute : {"labels", "nodes", "names", "column_names", "columns"}) {
      if (auto names = dataset_.text_attribute(attribute, nodes); !names.empty())
        info.nodes = std::move(names);
    }
  }

 private:
  Hdf5Input root_;
  std::vector<Variable> variables_;
  std::string path_;
  Hdf5Input dataset_;
  Packing packing_;
};

}  // namespace

std::unique_ptr<ArraySource> open_hdf5(const InputFile& file, const std::string& variable) {
  return std::make_unique<Hdf5Source>(file, variable);
}

bool is_netcdf4(const InputFile& file) {
  const Hdf5Input root(file);
  // Files from before netCDF 4.4.1 show only by their dimensions.
  const auto has_dimensions = [&](const Variable& variable) {
    const Hdf5Input dataset = root.open(variable.name);
    return dataset.has_attribute("_Netcdf4Dimid") ||
           (dataset.has_attribute("DIMENSION_LIST") && dataset.has_attribute("units"));
  };
  return root.has_attribute("_NCProperties") || std::ranges::any_of(root.datasets(), has_dimensions);
}

}  // namespace figlearn::tables
