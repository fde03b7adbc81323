#include "base/dates.hpp"

#include <gtest/gtest.h>

namespace figlearn {
namespace {

TEST(ReadTime, AgreesWithPosixTimeInEverySpelling) {
  constexpr double noon = 1709208000;  // date -ud "2024-02-29 12:00" +%s
  for (const char* label :
       {"2024-02-29 12:00", "2024/2/29 12:00:00.000", "2024-02-29T12:00:00Z", "2024-02-29T17:30:00+05:30",
        "2024-02-29 04:00 -0800", "29-Feb-24 12:00", "Thu, February 29, 2024 12:00 PM", "2024-060T12",
        "2024-W09-4 12:00", "2024W094T1200", "2024-02-29 12:00:00,000", "Thu Feb 29 13:00:00 +0100 2024",
        "29FEB2024:12:00:00"})
    EXPECT_EQ(read_time(label, TimeFormat::year_first), noon) << label;
  EXPECT_EQ(read_time("29.02.2024 12.00.00", TimeFormat::day_first), noon);
  EXPECT_EQ(read_time("2/29/24 12:00 AM", TimeFormat::month_first), noon - 12 * 3600);
  for (const char* label : {"2024022912", "20240229T120000Z", "20240229:1200", "2024060T2100+09"})
    EXPECT_EQ(read_time(label, TimeFormat::compact), noon) << label;
  EXPECT_EQ(read_time("1709208000000", TimeFormat::epoch), noon);
  EXPECT_EQ(read_time("1:30 pm", TimeFormat::time_of_day), 13.5 * 3600);
  EXPECT_EQ(read_time("2024Q2", TimeFormat::year_first), read_time("2024-04-01", TimeFormat::year_first));
  EXPECT_EQ(read_time("2021-W01", TimeFormat::year_first), read_time("2021-01-04", TimeFormat::year_first));
}

TEST(ReadTime, RefusesWhatIsNoTime) {
  for (const TimeFormat format : time_formats) {
    for (const char* label : {"", "north", "06/01 14:00", "Jun 01 14:00", "01/31", "2023-02-29",
                              "2024-01-01 25:00", "99999999999999999999-1-1", "inf"})
      EXPECT_FALSE(read_time(label, format)) << label;
  }
  EXPECT_FALSE(read_time("1900.25", TimeFormat::year_first));
  EXPECT_FALSE(read_time("2/29/2024", TimeFormat::day_first));
}

TEST(LooksLikeTime, NeedsNoYearButAMonthMustStartItsWord) {
  for (const char* label : {"2024-01", "01/31", "12:00", "31.01.", "31.01.2024", "Jun 01 14:00", "01JAN2020"})
    EXPECT_TRUE(looks_like_time(label)) << label;
  for (const char* label : {"", "north", "1.5 m", "12a-3", "A1-2", "May 1", "Summary 2020"})
    EXPECT_FALSE(looks_like_time(label)) << label;
}

}  // namespace
}  // namespace figlearn
