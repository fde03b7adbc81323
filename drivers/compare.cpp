#include <cstdio>

#include "command.hpp"
#include "learn_outputs.hpp"
#include "learn_summary.hpp"
#include "linalg/runtime.hpp"
#include "report/page.hpp"
#include "stage_progress.hpp"
#include "study_options.hpp"
#include "table_options.hpp"
#include "tasks/comparing.hpp"

namespace figlearn {
namespace {

class CompareCommand : public Command {
 public:
  void declare(Arguments& arguments) override {
    threads_ = threads_from_environment();
    arguments.add("TABLE", files_.tables, "One table, or one for each subject, run or site").required();
    arguments
        .add("--by", files_.condition,
             "The column with each row's or file's condition, of which there are two")
        .named("COLUMN")
        .required();
    arguments.add("-o,--output", output_, "The pairs to write, least q first")
        .named("DIFFERENCES.csv")
        .required();
    arguments
        .add("--design", files_.design, "A row for each table, which starts with its name without extensions")
        .named("FILE.csv");
    declare_design(arguments, files_);
    arguments.add("--page", page_, "Also write a page of plots").named("PAGE.html");
    arguments
        .add("--fdr", request_.fdr, "The q up to which the summary and the page count a pair (default: 0.05)")
        .named("Q");
    arguments.add("--permutations", request_.permutations, "How often to relabel (default: 2000)").named("N");
    arguments.add("--seed", request_.seed, "Chooses the permutations (default: 0)").named("N");
    arguments
        .add("--order", request_.order,
             "Whether the rows follow one another in time (default: auto, which tests it)")
        .one_of({"auto", "time", "none"});
    arguments.add("--threads", threads_, "The cores to use; 0 is all (default: 1, or OMP_NUM_THREADS)")
        .named("N");
    arguments.add("--force", force_, "Replace files that exist");
    table_.declare(arguments);
    arguments.footer =
        "A difference is a pair's partial correlation in the second condition less that in the first,\n"
        "in the order of their names.\n\n"
        "Example:\n  figlearn compare scans/*.csv --design subjects.csv --by diagnosis -o differences.csv";
  }

  ExitStatus run() override {
    if (!page_.empty()) require_vega();
    files_.options = table_.options();
    std::vector<std::filesystem::path> inputs = files_.tables;
    inputs.insert(inputs.end(), {files_.design, files_.options.coordinates});
    OutputSet outputs(inputs, force_);
    OutputFile* differences = outputs.add(output_);
    OutputFile* page = outputs.add(page_);

    use_threads(threads_);
    StageProgress progress;
    const Study study = read_study(files_, progress);
    const auto [comparison, facts] = compare_study(study, request_, progress);
    progress.end();
    print_facts(stdout, facts, comparison.warnings);
    write_differences(*differences, comparison);
    if (page != nullptr) {
      std::vector<std::pair<std::string, std::string>> provenance{{"seed", std::to_string(request_.seed)}};
      for (const auto& [heading, text] : facts) provenance.emplace_back(heading, text);
      page->write(comparison_page(comparison, request_.fdr, study.info.coordinates, study.info.nodes,
                                  provenance, output_.filename().string()));
      page->commit();
    }
    differences->commit();
    return ExitStatus::done;
  }

 private:
  StudyFiles files_;
  TableArguments table_;
  CompareRequest request_;
  std::filesystem::path output_;
  std::filesystem::path page_;
  std::size_t threads_ = 1;
  bool force_ = false;
};

const Registration<CompareCommand> compare_registration(75, "compare",
                                                        "Test which links differ between two conditions");

}  // namespace
}  // namespace figlearn
