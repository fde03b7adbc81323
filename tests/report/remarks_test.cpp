#include "report/remarks.hpp"

#include <gmock/gmock.h>

#include "made_up_sweep.hpp"

namespace figlearn {
namespace {

TEST(Remarks, WarningsOfAMethodThatDifferOnlyInNumbersCountAsOne) {
  // Each method has two graphs and four repeats.
  const Results results = testing::made_up_results(testing::made_up_plan(4), [](Record& record) {
    const std::array first_method{"It fits badly.\nOff by 0.5 after 9 steps.", "Off by 12 after 100 steps.",
                                  "Off by -3.25 after 7 steps.\nIt fits badly.", ""};
    const std::array second_method{"Off by 1 after 2 steps.", "", "", ""};
    record.warnings =
        (record.trial.choices[method_axis] == 0 ? first_method : second_method)[record.trial.repeat];
  });
  std::vector<std::tuple<std::uint32_t, std::string, std::size_t>> found;
  for (const Remark& remark : count_warnings(TrialSet(results))) {
    found.emplace_back(remark.first->trial.choices[method_axis], remark.text, remark.count);
  }
  using ::testing::FieldsAre;
  EXPECT_THAT(found, ::testing::ElementsAre(FieldsAre(0, "Off by 0.5 after 9 steps.", 6),
                                            FieldsAre(0, "It fits badly.", 4),
                                            FieldsAre(1, "Off by 1 after 2 steps.", 2)));
}

}  // namespace
}  // namespace figlearn
