#include "sweep/engine.h"

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <sstream>

#include "support/errors.h"

namespace qnmasym {
namespace {

/// One row to a point and no labels: 1/(k + 3) at the coordinate k, off by `bias`.
class Reciprocals : public SweepJob {
 public:
  Reciprocals(RowStyle style, Rational bias, int digits = 6) : style_(style), bias_(std::move(bias)) {
    layout_.digits = digits;
  }

  long size() const override { return 7; }
  long block_size() const override { return 2; }
  const RowLayout& layout() const override { return layout_; }
  Cells values(long index) const override { return {"-1/3", std::to_string(index)}; }
  void solve(long begin, long end, bool /*restarted*/,
             const std::function<void(const PointResult&)>& emit) const override {
    for (long k = begin; k < end; ++k) {
      const Cells entry =
          number_entry(RowField::Kind::real, Ball(Rational(1, k + 3) + bias_), 1e-7, layout_.digits, style_);
      emit({{values(k), {Row{{entry}, bias_.is_zero() ? "" : "another solver"}}}});
    }
  }

 private:
  RowStyle style_;
  Rational bias_;
  RowLayout layout_{{"a"}, {"k"}, {{RowField::Kind::real, "transmission.0", "T"}}};
};

class Engine : public testing::TestWithParam<RowStyle> {
 protected:
  void TearDown() override {
    for (const std::string& path : paths_) std::filesystem::remove(path);
  }

  std::string run(size_t file, const SweepPlan& plan, const Rational& bias = 0, int digits = 6) const {
    Reciprocals job(GetParam(), bias, digits);
    Output output(paths_[file]);
    EXPECT_EQ(run_sweep(job, plan, GetParam(), output), 0);
    std::ostringstream text;
    text << std::ifstream(paths_[file]).rdbuf();
    return text.str();
  }

  const std::string stem_ = testing::TempDir() + "qnmasym-engine-" + std::to_string(getpid());
  const std::vector<std::string> paths_{stem_ + "a", stem_ + "b", stem_ + "c"};
  const SweepPlan resume_{2, {}, true, {}};
};

TEST_P(Engine, ResumesAFileCutAnywhere) {
  const std::string whole = run(0, {});
  for (size_t size = 0; size <= whole.size(); size += 13) {
    std::ofstream(paths_[0]) << whole.substr(0, size);
    EXPECT_EQ(run(0, resume_), whole) << size;
  }
}

TEST_P(Engine, ResumesWithinTheErrorsAndNoFurther) {
  const std::string start = run(0, {1, {1, 2}, false, {}});
  EXPECT_THROW(run(0, resume_, Rational(1, 10'000)), InputError);
  EXPECT_THROW(run(0, resume_, 0, 16), InputError);
  const std::string whole = run(0, resume_, Rational(1, 8'000'000));
  EXPECT_TRUE(whole.starts_with(start));
  EXPECT_NE(whole.find("another solver"), std::string::npos);
}

TEST_P(Engine, JoinsShards) {
  run(1, {1, {1, 2}, false, {}});
  run(2, {1, {2, 2}, false, {}});
  const std::string whole = run(0, {});
  EXPECT_EQ(run(0, {1, {}, false, ShardFiles{2, {paths_[2], paths_[1]}}}), whole);
  EXPECT_THROW(run(0, {1, {}, false, ShardFiles{2, {paths_[2]}}}), ComputeError);
}

INSTANTIATE_TEST_SUITE_P(Styles, Engine, testing::Values(RowStyle::text, RowStyle::csv, RowStyle::jsonl));

}  // namespace
}  // namespace qnmasym
