#include <algorithm>

#include "data/array/companions.hpp"
#include "data/array/hdf5_input.hpp"
#include "data/array/sources.hpp"
#include "data/limits.hpp"
#include "data/text/cell.hpp"

namespace figlearn::tables {
namespace {

Extents reversed(Extents extents) {
  std::ranges::reverse(extents);
  return extents;
}

std::vector<std::string> texts_of_char_matrix(const Hdf5Input& dataset) {
  const Extents shape = dataset.shape();
  if (dataset.text("MATLAB_class") != "char" || shape.size() != 2 || element_count(shape) > max_grid_points)
    return {};
  const std::vector<double> codes = dataset.read_all();
  return rows_of_characters(codes, shape[1]);
}

/// HDF5 with the axes reversed, and each variable's class in an attribute. A struct is a group.
class Matlab73Source final : public ArraySource {
 public:
  Matlab73Source(const InputFile& file, const std::string& variable)
      : root_(file),
        variables_(list_variables()),
        path_(variables_[choose_variable(file, variables_, variable)].name),
        dataset_(root_.open(path_)) {
    layout_.format = "MATLAB 7.3, variable " + in_quotes(path_);
    layout_.shape = reversed(dataset_.shape());
    layout_.chunk = reversed(dataset_.chunk());
    layout_.column_major = true;
    layout_.is_single_precision = dataset_.packing().gives_floats();
  }

  void read(const Slab& slab, std::span<double> values) override {
    dataset_.read({layout_.shape.size() - 1 - slab.axis, slab.first, slab.count}, values);
  }

  void describe(std::size_t /*axis*/, std::size_t nodes, TableInfo& info) override {
    const auto texts = [&](const Variable& variable) {
      const Hdf5Input dataset = root_.open(variable.name);
      std::vector<std::string> names = texts_of_char_matrix(dataset);
      for (const Hdf5Input& cell : dataset.referenced(nodes)) {
        for (std::string& name : texts_of_char_matrix(cell)) names.push_back(std::move(name));
      }
      return names;
    };
    const auto numbers = [&](const Variable& variable) {
      return std::ranges::max(variable.shape) == nodes ? root_.open(variable.name).read_all()
                                                       : std::vector<double>();
    };
    describe_from_companions(variables_, path_, nodes, texts, numbers, info);
  }

 private:
  std::vector<Variable> list_variables() const {
    std::vector<Variable> variables = root_.datasets();
    // "#refs#" holds the contents of cells, and "#subsystem#" those of objects.
    std::erase_if(variables, [](const Variable& variable) { return variable.name.starts_with('#'); });
    for (Variable& variable : variables) {
      const std::string kind = root_.open(variable.name).text("MATLAB_class");
      variable.numeric = variable.numeric && (is_one_of(kind, {"double", "single", "logical"}) ||
                                              kind.starts_with("int") || kind.starts_with("uint"));
      variable.shape = reversed(variable.shape);
    }
    return variables;
  }

  Hdf5Input root_;
  std::vector<Variable> variables_;
  std::string path_;
  Hdf5Input dataset_;
};

}  // namespace

std::unique_ptr<ArraySource> open_matlab73(const InputFile& file, const std::string& variable) {
  return std::make_unique<Matlab73Source>(file, variable);
}

}  // namespace figlearn::tables
