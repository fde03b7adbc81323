#include <gtest/gtest.h>

#include <random>

#include "data/scratch.hpp"

namespace figlearn::testing {
namespace {

class GapMarkSearch : public WithFiles {
 protected:
  using Engine = std::mt19937_64;
  using Draw = std::function<double(Engine&)>;

  /// With one decimal, and the marks in turn in every 23rd cell.
  static std::string table_of(const Draw& draw, const std::vector<double>& marks = {}, int columns = 6) {
    Engine engine(4);
    std::string text;
    for (int j = 0; j < columns; ++j) text += fmt::format("c{}{}", j, j + 1 < columns ? ',' : '\n');
    for (std::size_t cell = 1; cell <= std::size_t{300} * columns; ++cell) {
      const bool is_marked = !marks.empty() && cell % 23 == 0;
      text += fmt::format("{}{}",
                          is_marked ? marks[cell / 23 % marks.size()] : std::round(10 * draw(engine)) / 10,
                          cell % columns == 0 ? '\n' : ',');
    }
    return text;
  }

  static Draw normal(double mean, double deviation) {
    return [=](Engine& engine) { return std::normal_distribution(mean, deviation)(engine); };
  }
  static double amount(Engine& engine) { return std::exp(normal(4, 1.5)(engine)); }
  static double rating(Engine& engine) { return std::clamp(std::round(normal(4.6, 1.2)(engine)), 1.0, 5.0); }
};

TEST_F(GapMarkSearch, NamesAMarkAtEitherEnd) {
  for (const auto& [draw, mark] : std::vector<std::pair<Draw, double>>{{normal(10, 5), -345},
                                                                       {normal(10, 5), 7777},
                                                                       {normal(10, 5), 1e20},
                                                                       {normal(90, 5), 0},
                                                                       {amount, -200},
                                                                       {rating, 9},
                                                                       {rating, 77},
                                                                       {rating, -8}}) {
    const std::string text = table_of(draw, {mark});
    EXPECT_THAT(refusal(text), HasSubstr(fmt::format("--missing={} if", mark)));
    const Table table = read(text, with(&TableOptions::missing, Words{fmt::format("{}", mark)}));
    EXPECT_EQ(table.values.array().isNaN().count(), 1800 / 23);
    EXPECT_FALSE(read(text, with(&TableOptions::missing, Words{"none"})).values.hasNaN());
  }
}

TEST_F(GapMarkSearch, IsNotPutOffByAnOutlierAWordOrAnotherMark) {
  EXPECT_THAT(refusal(table_of(normal(0, 4), {-77.7}) + "-60,0,0,0,0,0\n"), HasSubstr("--missing=-77.7"));
  const std::string two = table_of(normal(0, 4), {-888, -777});
  EXPECT_THAT(refusal(two), AllOf(HasSubstr("-888"), HasSubstr("-777")));
  EXPECT_THAT(refusal(two, with(&TableOptions::missing, Words{"x", "-888"})), HasSubstr("--missing=-777"));
}

TEST_F(GapMarkSearch, LetsRealValuesPass) {
  for (const Draw& draw :
       std::vector<Draw>{rating, amount, [](Engine& engine) { return std::max(0.0, normal(0, 9)(engine)); },
                         [](Engine& engine) { return std::min(100.0, normal(95, 9)(engine)); },
                         [](Engine& engine) { return 100.0 * std::bernoulli_distribution(0.2)(engine); },
                         [](Engine& engine) { return std::cauchy_distribution(0.0, 1.0)(engine); },
                         [](Engine& engine) { return std::negative_binomial_distribution(1, 0.4)(engine); },
                         [](Engine& engine) { return std::floor(amount(engine) / 200); }}) {
    EXPECT_EQ(refusal(table_of(draw, {}, 200)), "no error");
  }
}

TEST_F(GapMarkSearch, LeavesOneWrongCellToTheLearner) {
  EXPECT_EQ(refusal(table_of(normal(20, 4)) + "9999,20,20,20,20,20\n"), "no error");
}

TEST_F(GapMarkSearch, TakesAMarkForOneColumn) {
  std::string text = "rain,pressure\n";
  for (int i = 0; i < 60; ++i) text += fmt::format("{},{}\n", i * i % 7, i % 10 == 0 ? 0 : 1000 + i * 7 % 31);
  EXPECT_THAT(refusal(text), HasSubstr("0 stands in 6 cells of \"pressure\""));
  const Table table = read(text, with(&TableOptions::missing, Words{"pressure=0"}));
  EXPECT_EQ(refusal(text, with(&TableOptions::missing, Words{"pressure=none"})), "no error");
  EXPECT_FALSE(table.values.col(0).hasNaN());
  EXPECT_EQ(table.values.array().isNaN().count(), 6);
}

}  // namespace
}  // namespace figlearn::testing
