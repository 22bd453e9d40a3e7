#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <random>

#include "algebra/linear/linear.h"
#include "language/reading.h"

namespace qnmasym {
namespace {

using Names = std::vector<std::string>;

TEST(Elimination, SolvesForTheHighestDerivatives) {
  const System system = load("unknowns u, v\nequation u'' + v' = r*u\nequation u'' - v' = v");
  EXPECT_EQ(system.unknowns, (Names{"u", "u'", "v"}));
  EXPECT_EQ(system.matrix, load("matrix [[0, 1, 0], [r/2, 0, 1/2], [r/2, 0, -1/2]]").matrix);
}

TEST(Elimination, AnUnknownWithoutDerivativesIsEliminated) {
  for (const char* repeated : {"", "\nequation r*v = r*u'"}) {
    const System system =
        load(std::string("unknowns u, v\nequation u'' = r*u + v\nequation v = u'") + repeated);
    EXPECT_EQ(system.unknowns, (Names{"u", "u'"}));
    ASSERT_EQ(system.eliminated.size(), 1);
    EXPECT_EQ(system.eliminated[0].row, (std::vector<Scalar>{0, 1}));
  }
}

TEST(Elimination, FindsAHiddenConstraintAndKeepsTheFirstUnknown) {
  const System system = load("parameter a\nunknowns u, v\nequation u' + v' = u\nequation u' + v' = a*v");
  EXPECT_EQ(system.unknowns, Names{"u"});
  EXPECT_EQ(system.matrix(0, 0), value_of("a/(a + 1)"));
  EXPECT_EQ(system.eliminated[0].row[0], value_of("1/a"));
  EXPECT_EQ(std::ranges::count(system.nonzero, value_of("a + 1")), 1);
}

TEST(Elimination, EinsteinEquationsGiveTheKnownMatrices) {
  LoadOptions rescaled;
  rescaled.gauge = "[[1, 0], [0, omega]]";
  for (const auto& [equations, known] : {std::pair{"polar_einstein.sys", "polar.sys"},
                                         {"polar_three_fields.sys", "polar.sys"},
                                         {"axial_einstein.sys", "axial.sys"}}) {
    EXPECT_EQ(load(catalogue_text(equations), rescaled).matrix, load(catalogue_text(known)).matrix)
        << equations;
  }
}

TEST(Elimination, NamesAMisprintedEquation) {
  std::string text = catalogue_text("polar_einstein.sys");
  text.replace(text.find("2*r*H0'"), 1, "3");
  EXPECT_TRUE(mentions(refusal(text), "only the zero solution; without equation 3 (line 12) the rest"));
}

TEST(Elimination, RefusesTooFewOrTooManyConditions) {
  EXPECT_TRUE(mentions(refusal("unknowns u, v\nequation u' = v\nequation u'' = v'"), "do not determine 'v'"));
  EXPECT_TRUE(mentions(refusal("unknowns u\nequation u = u"), "do not determine 'u'"));
  EXPECT_TRUE(mentions(refusal("unknowns u\nequation r*u = 0"), "only the zero solution"));
}

/// Y' = M Y, hidden by invertible differential changes of its unknowns and of its equations.
class BuriedSystem {
 public:
  explicit BuriedSystem(unsigned seed) : random_(seed), size_(1 + pick(3)), count_(size_ + pick(2)) {
    Names unknowns, equations, rows;
    for (int i = 0; i < count_; ++i) unknowns.push_back(fmt::format("u{}", i));
    text_ = fmt::format("unknowns {}\n", fmt::join(unknowns, ", "));
    for (int step = 0; step < 2 && count_ > 1; ++step) changes_.push_back(mix(unknowns));
    for (int i = 0; i < count_; ++i) {
      Names entries;
      equations.push_back(unknowns[i] + (i < size_ ? "'" : ""));  // those past the size are algebraic
      for (int j = 0; j < size_; ++j) {
        entries.push_back(coefficient());
        equations[i] += fmt::format(" - {}*{}", entries[j], unknowns[j]);
      }
      if (i < size_) rows.push_back(fmt::format("[{}]", fmt::join(entries, ", ")));
    }
    known_ = load(fmt::format("matrix [{}]", fmt::join(rows, ", "))).matrix;
    equations.resize(count_ + (count_ == 1 ? 1 : pick(3)), "0");
    for (int step = 0; step < 5; ++step) mix(equations);
    for (const std::string& equation : equations) text_ += fmt::format("equation {} = 0\n", equation);
  }

  const std::string& text() const { return text_; }
  const Matrix& known() const { return known_; }

  /// The P with Y = P X, where X are the components of the system that was found.
  Matrix gauge(const System& found) const {
    Matrix rows(count_, found.size());
    for (int k = 0; k < found.size(); ++k) {
      if (found.derivative_orders[k] == 0) rows(found.unknowns[k][1] - '0', k) = 1;
    }
    for (const Eliminated& unknown : found.eliminated) {
      for (int k = 0; k < found.size(); ++k) rows(unknown.name[1] - '0', k) = unknown.row[k];
    }
    for (const Step& step : changes_) {
      Matrix added = rows.block(step.source, 0, 1, found.size());
      if (step.primed) added = derivative(added, found.variable) + added * found.matrix;
      rows.set_block(step.target, 0,
                     rows.block(step.target, 0, 1, found.size()) + added * value_of(step.factor));
    }
    return rows.block(0, 0, size_, found.size());
  }

 private:
  struct Step {
    int target, source;
    bool primed;
    std::string factor;
  };

  int pick(size_t count) { return static_cast<int>(random_() % count); }

  std::string coefficient() {
    const Names choices{"1", "2", "(-3)", "r", "(1/r)", "omega", "(r - I)", "(omega/(r - 1))"};
    return choices[pick(choices.size())];
  }

  /// Adds to one expression a multiple of another, or of its derivative.
  Step mix(Names& expressions) {
    const int count = static_cast<int>(expressions.size()), target = pick(count);
    Step step{target, (target + 1 + pick(count - 1)) % count, pick(2) == 0, coefficient()};
    const std::string name = fmt::format("e{}", text_.size());
    text_ += fmt::format("let {} = {} + {}*({}){}\n", name, expressions[target], step.factor,
                         expressions[step.source], step.primed ? "'" : "");
    expressions[target] = name;
    return step;
  }

  std::mt19937 random_;
  int size_, count_;
  std::string text_;
  Matrix known_;
  std::vector<Step> changes_;
};

// A rational gauge keeps every formal invariant, at every point.
TEST(Elimination, ABuriedSystemComesBackUpToARationalGauge) {
  for (unsigned seed = 0; seed < 100; ++seed) {
    const BuriedSystem buried(seed);
    SCOPED_TRACE(buried.text());
    const System found = load(buried.text());
    ASSERT_EQ(found.size(), buried.known().rows());
    const Matrix gauge = buried.gauge(found);
    ASSERT_EQ(kernel(gauge).dimension(), 0);
    ASSERT_EQ(derivative(gauge, found.variable) + gauge * found.matrix, buried.known() * gauge);
  }
}

}  // namespace
}  // namespace qnmasym
