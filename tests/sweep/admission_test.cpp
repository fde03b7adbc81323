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

TEST(Admission, NoDeviceIsGivenTwiceAndAWorkerGetsItsOwnBack) {
  using Names = std::vector<std::string>;
  const Host host{"a", 100, {"x", "y"}};
  Admission admission({host, host, host, {"b", 100, {"x"}}}, 0, 0);
  const Claim claim{1, 4, 1, 1};
  EXPECT_EQ(admission.admit(0, claim), Names{"x"});
  EXPECT_EQ(admission.admit(1, claim), Names{"y"});
  EXPECT_FALSE(admission.has_gpus(2, claim));
  EXPECT_TRUE(admission.has_gpus(3, claim));
  admission.release(0);
  admission.release(1);
  EXPECT_EQ(admission.admit(1, claim), Names{"y"});
  EXPECT_FALSE(admission.has_gpus(0, {1, 4, 1, 2}));
}

}  // namespace
}  // namespace figlearn
