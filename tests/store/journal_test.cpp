#include "store/journal.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "graph/signals.hpp"
#include "store/results_file.hpp"
#include "support/files.hpp"
#include "support/matrices.hpp"
#include "sweep/spec.hpp"

namespace figlearn {
namespace {

using namespace testing;

bool same_kept(const Kept& one, const Kept& other) {
  std::vector<Matrix> members;
  for_each_member(one, [&](const char* /*name*/, const auto& member) { members.emplace_back(member); });
  auto next = members.begin();
  bool same = true;
  for_each_member(other,
                  [&](const char* /*name*/, const auto& member) { same &= identical(*next++, member); });
  return same;
}

/// A journal of made-up records, with the place of each in the file.
struct SampleJournal {
  TemporaryFolder folder;
  SweepHeader header;
  std::vector<Record> records;
  /// Record k takes the bytes from ends[k] to ends[k + 1].
  std::vector<std::size_t> ends;
  std::string bytes;

  SampleJournal() {
    header.plan =
        parse_spec("[graph]\nmodel='grid'\n[filter]\nkind='normal'\n[method]\nname='correlation'", "a.toml")
            .plan;
    Random random(1);
    Results results;
    results.adopt(header);
    JournalWriter writer(path(), header);
    ends.push_back(std::filesystem::file_size(path()));
    for (std::uint32_t repeat = 0; repeat < 6; ++repeat) {
      Record& record = records.emplace_back();
      record.trial.repeat = repeat;
      for (const auto& [name, field] : score_fields) record.scores.*field = random.uniform();
      // A frame's own mark inside a record must not mislead the reader.
      if (repeat == 2) record.error = "FGLJ\x04";
      if (repeat == 4) {
        record.kept =
            Kept{white_noise(2, 2, random), {}, {}, Array{{1, 2}}, Array{{3, 4}}, {}, {}, Array{{5}}};
      }
      if (repeat == 1 || repeat == 4) record.warnings = "It stopped short.\nIt fits badly.";
      if (repeat >= 4) record.expected_precision = 1.0 / repeat;
      if (repeat == 3 || repeat == 4) record.change_scores = {0.5, 7, 1.0 * repeat};
      writer.append({record}, results);
      ends.push_back(std::filesystem::file_size(path()));
    }
    bytes = read_file(path());
  }

  std::filesystem::path path() const { return folder / "a.h5.journal"; }

  Results replay() const {
    Results results;
    JournalReader(path()).replay(results);
    return results;
  }

  /// Whether the results hold just the records that `survives` names, each exactly as it was written.
  template <typename Survives>
  bool holds_exactly(const Results& results, Survives survives) const {
    std::size_t count = 0;
    for (std::size_t k = 0; k < records.size(); ++k) {
      if (!survives(k)) continue;
      ++count;
      const Row* row = results.find(header.plan.id(records[k].trial));
      if (row == nullptr || row->scores != records[k].scores || results.error(*row) != records[k].error)
        return false;
      if (results.warnings(*row) != records[k].warnings) return false;
      const double precision = records[k].expected_precision;
      if (is_gap(precision) ? !is_gap(row->expected_precision) : row->expected_precision != precision)
        return false;
      for (const auto& [name, field] : change_score_fields) {
        const double score = records[k].change_scores.*field;
        if (is_gap(score) ? !is_gap(row->change_scores.*field) : row->change_scores.*field != score)
          return false;
      }
      if (records[k].kept && !same_kept(results.kept().at(row->id)(), *records[k].kept)) return false;
    }
    return results.rows().size() == count;
  }
};

TEST(Journal, KeepsWarningsAndTheExpectedPrecision) {
  const SampleJournal sample;
  const Results results = sample.replay();
  ASSERT_EQ(results.rows().size(), 6U);
  const Row& doubtful = results.rows()[4];
  EXPECT_TRUE(doubtful.warned());
  EXPECT_FALSE(doubtful.failed());
  EXPECT_EQ(results.warnings(doubtful), "It stopped short.\nIt fits badly.");
  EXPECT_EQ(doubtful.expected_precision, 0.25);
  EXPECT_FALSE(results.rows()[0].warned());
  EXPECT_TRUE(is_gap(results.rows()[0].expected_precision));
}

TEST(Journal, CutAtAnyByteKeepsTheRecordsBeforeIt) {
  const SampleJournal sample;
  for (std::size_t size = sample.bytes.size() + 1; size-- > 0;) {
    std::filesystem::resize_file(sample.path(), size);
    ASSERT_TRUE(sample.holds_exactly(sample.replay(), [&](std::size_t k) {
      return sample.ends[k + 1] <= size;
    })) << size;
  }
}

TEST(Journal, DamageAtAnyByteCostsOnlyItsRecord) {
  const SampleJournal sample;
  Random random(2);
  for (std::size_t place = 0; place < sample.bytes.size(); ++place) {
    std::string damaged = sample.bytes;
    damaged[place] = static_cast<char>(damaged[place] ^ (1 + random.below(255)));
    std::filesystem::remove(sample.path());
    write_file(sample.path(), damaged);
    const auto is_untouched = [&](std::size_t k) {
      return place < sample.ends[k] || place >= sample.ends[k + 1];
    };
    ASSERT_TRUE(sample.holds_exactly(sample.replay(), is_untouched)) << place;
  }
}

RC_GTEST_PROP(Journal, GoesOnAfterATornTailAndGarbage, ()) {
  static const SampleJournal sample;
  const auto cut = *rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, sample.bytes.size()));
  write_file(sample.path(), sample.bytes.substr(0, cut) + *rc::gen::arbitrary<std::string>());
  Results results = sample.replay();
  results.adopt(sample.header);
  std::vector<Record> missing;
  for (const Record& record : sample.records) {
    if (results.find(sample.header.plan.id(record.trial)) == nullptr) missing.push_back(record);
  }
  JournalWriter(sample.path(), sample.header).append(missing, results);
  const auto all = [](std::size_t) { return true; };
  RC_ASSERT(sample.holds_exactly(results, all));
  RC_ASSERT(sample.holds_exactly(sample.replay(), all));
}

TEST(Journal, RecordsOfALostHeaderAreNotReadUnderAnother) {
  const SampleJournal sample;
  SweepHeader other = sample.header;
  other.plan.axes[filter_axis][0].key += 1;
  std::filesystem::remove(sample.path());
  JournalWriter(sample.path(), other).sync();
  write_file(sample.path(), read_file(sample.path()) + sample.bytes.substr(sample.ends[0]));
  EXPECT_TRUE(sample.replay().rows().empty());
}

TEST(ResultsFile, HoldsAllThatTheJournalDid) {
  const SampleJournal sample;
  OutputFile output(sample.folder / "b.h5", Overwrite::refuse);
  write_results_file(sample.replay(), output);
  EXPECT_TRUE(sample.holds_exactly(read_results(output.path()), [](std::size_t) { return true; }));
}

TEST(Results, AFailureNeverReplacesASuccess) {
  const SampleJournal sample;
  Results results = sample.replay();
  Record failure = sample.records[0];
  failure.error = "late";
  Record success = sample.records[2];
  success.error.clear();
  results.add(failure);
  results.add(success);
  EXPECT_EQ(results.count_failed(), 0U);
  EXPECT_EQ(results.rows().size(), sample.records.size());
}

}  // namespace
}  // namespace figlearn
