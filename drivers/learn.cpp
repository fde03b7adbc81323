#include <cstdio>

#include "base/errors.hpp"
#include "command.hpp"
#include "learn_options.hpp"
#include "learn_outputs.hpp"
#include "learn_summary.hpp"
#include "model/changes/listing.hpp"
#include "stage_progress.hpp"
#include "tasks/learning.hpp"
#include "tasks/model_edges.hpp"

namespace figlearn {
namespace {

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
    LearnRequest request = options_.request();
    request.seeks_changes = changes_output != nullptr;
    if (edge_details_ && (edges_.empty() || !request.chosen_method().gives_signs()))
      throw InputError("--edge-details needs --edges, and the method auto, glasso or correlation");
    options_.use_its_threads();
    StageProgress progress;
    const auto [file, facts] = learn_from(table, request, progress);
    progress.end();
    print_facts(stdout, facts, file.model.estimate.warnings);
    if (changes_output != nullptr) {
      const Timeline& timeline = file.timeline.value();
      print_facts(stdout, facts_of_timeline(timeline), timeline.warnings);
      write_changes(*changes_output, timeline.changes, file.model.columns.node_names());
    }
    for (OutputFile* edges : edge_outputs) write_model_edges(*edges, file, edge_details_);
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
