#pragma once

#include "model/table_filler.hpp"

namespace figlearn {

/// Fills a table's rows in their order from the plan's sparse imputer, in blocks of bounded size. With the
/// plan's timing, a block also sees some rows on either side. Every row gets its deviations.
void fill_sparsely(const Columns& columns, const FillPlan& plan, const Observations& table,
                   const std::function<void(FilledRow&)>& hand_on);

}  // namespace figlearn
