#include <fmt/format.h>

#include <csignal>
#include <cstdio>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/version.hpp"
#include "command.hpp"
#include "learn_checkpoint.hpp"
#include "learn_options.hpp"
#include "learn_outputs.hpp"
#include "learn_ranks.hpp"
#include "learn_summary.hpp"
#include "model/changes/listing.hpp"
#include "study_options.hpp"
#include "sweep/stop_signals.hpp"
#include "tasks/learning.hpp"
#include "tasks/model_edges.hpp"
#include "tasks/path_choice.hpp"

namespace figlearn {
namespace {

class LearnCommand : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments
        .add("DATA", files_.tables,
             "The table, with a row for each observation and a column for each node; or one for each subject")
        .required();
    arguments.add("-o,--output", output_, "The model to write").named("MODEL.h5").required();
    arguments.add("--edges", edges_, "Also write the edges, as .csv, .graphml or .mtx; may be repeated")
        .named("FILE");
    arguments.add("--edge-details", edge_details_,
                  "Add sign, strength, lag and direction to a CSV file of edges");
    arguments.add("--changes", changes_, "Also find when the graph changed, and write the edges that did")
        .named("CHANGES.csv");
    declare_design(arguments, files_);
    arguments.add("--group-strengths", strengths_, "Also write each edge's strength in each group")
        .named("FILE.csv");
    arguments.add("--fdr", fdr_, "Take the most edges of which this share is expected to be false")
        .named("Q");
    arguments.add("--density", density_, "Take this share of the pairs as edges, the best first").named("D");
    arguments.add("--require", required_, "Pairs that are known to be edges").named("EDGES");
    arguments.add("--forbid", forbidden_, "Pairs that are known to be none").named("EDGES");
    arguments
        .add("--bootstrap", resamples_,
             "Add each edge's stability and interval to its details, from N more fits")
        .named("N");
    arguments.add("--seed", seed_, "Chooses the resamples of --bootstrap (default: 0)").named("N");
    arguments.add("--graph-only", graph_only_, "Fit no filter and no imputer; the model then fills no gaps");
    arguments.add("--sparse", sparse_, "Hold no matrix of all pairs (default: for a wide table)");
    arguments.add("--dense", dense_, "Hold such matrices, as for a narrow table");
    arguments.add("--distributed", distributed_, "Share one fit among the ranks of mpirun or srun");
    arguments.add("--force", force_, "Replace files that exist");
    options_.declare(arguments);
  }

  Runtime runtime() const override { return distributed_ ? Runtime::ranks : Runtime::solvers; }

  ExitStatus run() override {
    LearnRanks ranks(distributed_);
    options_.use_its_threads();
    const ExitStatus status = ranks.run([&] { lead(ranks); }, [&] { help(ranks.ranks()); });
    // A shell leaves its loop only if the signal itself ends the program.
    if (!distributed_ && stop_signal() == SIGINT) {
      std::fflush(stdout);
      std::signal(SIGINT, SIG_DFL);
      std::raise(SIGINT);
    }
    return status;
  }

 private:
  void lead(LearnRanks& ranks) {
    files_.options = options_.table_options();
    files_.options.most_nodes = max_sparse_nodes;
    std::vector<std::filesystem::path> inputs = options_.inputs(files_.tables);
    inputs.insert(inputs.end(), {required_, forbidden_});
    OutputSet outputs(inputs, force_);
    OutputFile* model_output = outputs.add(output_);
    std::vector<OutputFile*> edge_outputs;
    for (const std::filesystem::path& path : edges_) edge_outputs.push_back(outputs.add(path));
    OutputFile* changes_output = outputs.add(changes_);
    OutputFile* strengths_output = outputs.add(strengths_);

    const LearnRequest request = checked_request();
    const int count = ranks.ranks().size();
    const auto announce = [&](bool is_sparse) {
      if (!is_sparse && count > 1)
        say(fmt::format("note: ranks share only the sparse path (see --sparse), so 1 of the {} works alone",
                        count));
      if (!is_sparse) return;
      const std::filesystem::path path = output_.string() + ".checkpoint";
      outputs.refuse_if_taken(path);
      checkpoint_.start(path, checkpoint_key(request), grace(ranks.ranks()));
      ranks.call_others();
    };
    const auto [file, facts] = learn(request, {ranks.ranks(), &checkpoint_, announce});
    print_facts(stdout, facts, file.sparse ? file.sparse->estimate.warnings : file.model.estimate.warnings);
    if (file.sparse && count > 1) print_facts(stdout, {fact_of_ranks(file.columns(), ranks.ranks())}, {});
    if (changes_output != nullptr) {
      const Timeline& timeline = file.timeline.value();
      print_facts(stdout, facts_of_timeline(timeline), timeline.warnings);
      write_changes(*changes_output, timeline.changes, file.model.columns.node_names());
    }
    for (OutputFile* edges : edge_outputs) write_model_edges(*edges, file, edge_details_);
    if (strengths_output != nullptr) write_group_strengths(*strengths_output, file.model);
    write_model_file(file, *model_output);
    for (OutputFile* edges : edge_outputs) edges->commit();
    if (changes_output != nullptr) changes_output->commit();
    if (strengths_output != nullptr) strengths_output->commit();
    checkpoint_.remove();
  }

  void help(const Ranks& ranks) {
    checkpoint_.start("", "", grace(ranks));
    watch(false, [&](StageMonitor& monitor) {
      help_to_learn(checked_request().learner({}), monitor, {ranks, &checkpoint_});
    });
  }

  /// Ranks end cleanly only where they all heed the checkpoint, so they wait longer. SLURM kills after 30 s.
  static double grace(const Ranks& ranks) { return ranks.size() == 1 ? 3 : 12; }

  static std::string checkpoint_key(const LearnRequest& request) {
    return join({program_version(), program_commit(), to_settings(request.learner({}).parameters),
                 request.order, request.scaling});
  }

  void watch(bool is_shown, const std::function<void(StageMonitor&)>& work) try {
    StoppableProgress progress(checkpoint_, is_shown);
    work(progress);
  } catch (const InputError&) {
    throw;
  } catch (const std::runtime_error&) {
    // Ranks pass on a stop's message, but not its type.
    checkpoint_.stop_if_asked();
    throw;
  }

  LearnRequest checked_request() const {
    LearnRequest request = options_.request();
    request.seeks_changes = !changes_.empty();
    request.fdr = fdr_;
    request.density = density_;
    request.required.file = required_;
    request.forbidden.file = forbidden_;
    request.resamples = resamples_;
    request.seed = seed_;
    request.graph_only = graph_only_;
    request.needs_strengths = !strengths_.empty();
    if (sparse_ && dense_) throw InputError("give --sparse or --dense, not both");
    if (sparse_) refuse_needs_of_dense_model(request);
    if (sparse_ || (dense_ && request.chosen_method().sparse))
      request.settings.emplace_back(sparse_ ? "path=sparse" : "path=dense");
    if (edge_details_ && (edges_.empty() || !request.chosen_method().gives_signs()))
      throw InputError("--edge-details needs --edges, and the method auto, glasso or correlation");
    if (!strengths_.empty() && files_.tables.size() == 1 && files_.group.empty())
      throw InputError("--group-strengths needs --group, or several tables");
    if (seed_ != 0 && resamples_ == 0)
      throw InputError("--seed needs --bootstrap; nothing else is left to chance");
    return request;
  }

  Learned learn(const LearnRequest& request, const SharedFit& shared) {
    std::optional<Learned> learned;
    watch(true, [&](StageMonitor& monitor) {
      if (files_.is_one_plain_table()) {
        TableSource table(files_.tables.front(), files_.options);
        learned = learn_from(table, request, monitor, shared);
      } else {
        StudyFiles files = files_;
        files.check = [&](const TableInfo& table) { check_width(table, request); };
        learned = learn_from(read_study(files, monitor), request, monitor, shared);
      }
    });
    return std::move(learned).value();
  }

  StudyFiles files_;
  LearnOptions options_;
  std::filesystem::path output_;
  std::vector<std::filesystem::path> edges_;
  std::filesystem::path changes_;
  std::filesystem::path strengths_;
  std::optional<double> fdr_;
  std::optional<double> density_;
  std::filesystem::path required_;
  std::filesystem::path forbidden_;
  std::size_t resamples_ = 0;
  std::size_t seed_ = 0;
  bool edge_details_ = false;
  bool graph_only_ = false;
  bool sparse_ = false;
  bool dense_ = false;
  bool distributed_ = false;
  bool force_ = false;
  LearnCheckpoint checkpoint_;
};

const Registration<LearnCommand> learn_registration(70, "learn",
                                                    "Learn a graph and a filter from your own table");

}  // namespace
}  // namespace figlearn
