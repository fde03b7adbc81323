#include <fmt/format.h>
#include <gmock/gmock.h>

#include "table/clock.hpp"

namespace figlearn::series {
namespace {

Clock clock_of(const std::vector<std::string>& labels) {
  ClockFinder survey;
  for (const std::string& label : labels) survey.add(label);
  return survey.result();
}

TEST(Clock, TakesTheMoreRegularOfTwoReadings) {
  std::vector<std::string> months;
  months.reserve(30);
  for (int k = 0; k < 30; ++k) months.push_back(fmt::format("{}/1/{}", 1 + k % 12, 2000 + k / 12));
  EXPECT_EQ(clock_of(months).format, TimeFormat::month_first);
  EXPECT_EQ(duration_text(clock_of(months).step), "1 month");
  std::ranges::reverse(months);
  EXPECT_EQ(clock_of(months).direction, Direction::newest_first);
  EXPECT_EQ(clock_of({"10/01/2023", "10/02/2023", "10/03/2023"}).step, seconds_a_day);
  EXPECT_EQ(clock_of({"20-01-30", "20-01-31", "20-02-01", "20-02-02"}).step, seconds_a_day);
  EXPECT_FALSE(clock_of({"3", "1", "4", "2", "9", "5"}).format);
  EXPECT_FALSE(clock_of({"2020", "2020", "2020", "2021", "2021", "2021"}).format);
}

TEST(Ticker, CountsSkippedStepsButNotAClockThatIsSetBack) {
  const std::vector<std::string> labels{"23:00", "0:00", "1:00", "2:00", "2:00",
                                        "3:02",  "6:00", "?",    "8:00", "2:00"};
  Ticker ticker({TimeFormat::time_of_day, 3600});
  std::vector<double> advances;
  advances.reserve(labels.size());
  for (const std::string& label : labels) advances.push_back(ticker.next(label).advance);
  EXPECT_EQ(advances, (std::vector<double>{1, 1, 1, 1, 1, 1, 3, 1, 1, longest_skip + 1}));
}

}  // namespace
}  // namespace figlearn::series
