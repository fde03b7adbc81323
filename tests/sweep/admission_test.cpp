#include "sweep/admission.hpp"

#include <gtest/gtest.h>

namespace figlearn {
namespace {

TEST(Admission, EachHostHasItsOwnRoomAndTheMasterTakesSomeOfTheFirst) {
  Admission admission({{"a", 100}, {"b", 100}, {"a", 100}, {"b", 100}}, 10, 15);
  const Claim claim{35, 4};
  admission.admit(0, claim);
  admission.admit(1, claim);
  EXPECT_FALSE(admission.has_room(2, claim));
  EXPECT_TRUE(admission.has_room(2, {30, 4}));
  EXPECT_TRUE(admission.has_room(3, claim));
  admission.release(0);
  EXPECT_TRUE(admission.has_room(2, {1000, 4}));
}

TEST(Admission, ABatchThatIsToRunAloneWaitsAndIsWaitedFor) {
  Admission admission({{"a", 100}, {"b", 100}}, 0, 0);
  const Claim alone{1, 1};
  const Claim any{1, 2};
  admission.admit(0, any);
  EXPECT_FALSE(admission.allows_company(alone));
  admission.release(0);
  admission.admit(1, alone);
  EXPECT_FALSE(admission.allows_company(any));
  admission.release(1);
  EXPECT_TRUE(admission.allows_company(any));
}

}  // namespace
}  // namespace figlearn
