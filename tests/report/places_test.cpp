#include "report/places.hpp"

#include <gmock/gmock.h>

#include <cmath>

namespace figlearn {
namespace {

using ::testing::ElementsAre;

std::optional<Places> places_at_latitude_60(const std::vector<double>& longitudes) {
  Matrix coordinates = Matrix::Constant(std::ssize(longitudes), 2, 60);
  coordinates.col(1) = as_array(longitudes);
  return places_of(coordinates, {"Lat", "Lon"});
}

std::vector<double> drawn_longitudes(const std::vector<double>& longitudes) {
  return places_at_latitude_60(longitudes).value_or(Places{}).x;
}

TEST(Places, ARegionStaysInOnePiece) {
  EXPECT_THAT(drawn_longitudes({170, -170, -100}), ElementsAre(170, 190, 260));
  EXPECT_THAT(drawn_longitudes({350, 0, 30}), ElementsAre(-10, 0, 30));
  EXPECT_THAT(drawn_longitudes({-135, -45, 45, 135}), ElementsAre(-135, -45, 45, 135));
}

TEST(Places, LongitudesShrinkTowardsThePole) {
  EXPECT_NEAR(places_at_latitude_60({0, 10}).value_or(Places{}).aspect, 0.5, 1e-12);
}

TEST(Places, NeedEveryNode) {
  EXPECT_FALSE(places_at_latitude_60({0, NAN}));
}

}  // namespace
}  // namespace figlearn
