#include <cstdio>

#include "base/errors.hpp"
#include "command.hpp"
#include "data/edge_list.hpp"
#include "learn_changes.hpp"
#include "learn_options.hpp"
#include "learn_outputs.hpp"
#include "learn_source.hpp"
#include "learn_summary.hpp"
#include "model/changes/detector.hpp"
#include "model/changes/listing.hpp"

namespace figlearn {
namespace {

void write_learned_edges(OutputFile& output, const Model& model, Coordinates places, bool wants_details) {
  if (!places.empty()) {
    for (std::vector<double>* axis : {&places.x, &places.y}) {
      const Array of_nodes = model.columns.of_nodes(*axis);
      axis->assign(of_nodes.begin(), of_nodes.end());
    }
  }
  const Estimate& estimate = model.estimate;
  const EdgeFormat format = edge_format_of(output.path());
  // Scripts rely on a CSV file's three columns.
  const bool has_details = estimate.details && (wants_details || format != EdgeFormat::csv);
  write_edges(output, format, model.columns.node_names(), estimate.weights, estimate.adjacency, places,
              has_details ? &*estimate.details : nullptr);
}

class LearnCommand : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.add("-o,--output", output_, "The model to write").named("MODEL.h5").required();
    arguments.add("--edges", edges_, "Also write the edges, as .csv, .graphml or .mtx; may be repeated")
        .named("FILE");
    arguments.add("--edge-details", edge_details_,
                  "Add sign, strength, lag and direction to a CSV file of edges");
    arguments.add("--changes", changes_, "Also find when the graph changed, and write the edges that did")
        .named("CHANGES.csv");
    arguments.add("--force", force_, "Replace files that exist");
    options_.declare(arguments);
  }

  Runtime runtime() const override { return Runtime::solvers; }

  ExitStatus run() override {
    OutputSet outputs(options_.inputs(), force_);
    OutputFile* model_output = outputs.add(output_);
    std::vector<OutputFile*> edge_outputs;
    for (const std::filesystem::path& path : edges_) edge_outputs.push_back(outputs.add(path));
    OutputFile* changes_output = outputs.add(changes_);

    TableSource table(options_.data(), options_.table_options());
    const Learner learner = options_.learner(table.info().nodes);
    if (edge_details_ && (edges_.empty() || learner.method->name != "auto"))
      throw InputError("--edge-details needs --edges, and the method auto");
    if (changes_output != nullptr && learner.order == RowOrder::none)
      throw InputError("--changes takes the rows in the order of time; leave out --order none");
    if (changes_output != nullptr) check_nodes_for_changes(table.info().source, table.info().nodes.size());
    StageProgress progress;
    Training training = train(table.observations(progress), learner, progress);
    ModelFile file;
    if (changes_output != nullptr) {
      progress.begin("looking for changes");
      Monitor silent;  // The rows show the progress as they are read.
      file.timeline = find_changes(table.observations(progress).rows, training.model.columns.nodes,
                                   training.clock.direction == series::Direction::newest_first, silent);
      write_changes(*changes_output, file.timeline->changes, training.model.columns.node_names());
    }
    progress.end();
    print_training(stdout, table.info(), training);
    if (file.timeline) print_timeline(*file.timeline);

    file.model = std::move(training.model);
    file.provenance = options_.provenance(learner);
    table.describe(file);
    for (OutputFile* edges : edge_outputs)
      write_learned_edges(*edges, file.model, table.info().coordinates, edge_details_);
    write_model_file(file, *model_output);
    for (OutputFile* edges : edge_outputs) edges->commit();
    if (changes_output != nullptr) changes_output->commit();
    return ExitStatus::done;
  }

 private:
  LearnOptions options_;
  std::filesystem::path output_;
  std::vector<std::filesystem::path> edges_;
  std::filesystem::path changes_;
  bool edge_details_ = false;
  bool force_ = false;
};

const Registration<LearnCommand> learn_registration(70, "learn",
                                                    "Learn a graph and a filter from your own table");

}  // namespace
}  // namespace figlearn
