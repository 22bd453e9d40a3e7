#include "system/layers.h"

#include <random>

#include "language/reading.h"
#include "system/sample.h"

namespace qnmasym {
namespace {

struct Choice {
  std::string text;
  std::function<long(long)> value;  // at half this position
};

Choice random_choice(std::mt19937& random, int depth) {
  const long number = static_cast<long>(random() % 9) - 4;
  if (depth == 0) return {"(" + std::to_string(number) + ")", [=](long) { return number; }};
  const Choice first = random_choice(random, depth - 1), second = random_choice(random, depth - 1);
  const bool less = random() % 2 == 0, variable_first = random() % 2 == 0;
  const std::string point = std::to_string(number), sign = less == variable_first ? " < " : " > ";
  return {
      "if(" + (variable_first ? "r" + sign + point : point + sign + "r") + ", " + first.text + ", " +
          second.text + ")",
      [=](long twice) { return (twice < 2 * number) == less ? first.value(twice) : second.value(twice); }};
}

TEST(Layers, NestedChoicesAgreeWithTheirValues) {
  std::mt19937 random(14);
  for (int trial = 0; trial < 40; ++trial) {
    const Choice f = random_choice(random, 3), g = random_choice(random, 2);
    const System system = load("let f = " + f.text + "\nmatrix [[10*f + " + g.text + "]]");
    for (long twice = -9; twice <= 9; twice += 2) {
      EXPECT_EQ(piece_at(system, {"", Rational(twice, 2), false}, Approach::from_above).matrix(0, 0),
                10 * f.value(twice) + g.value(twice))
          << f.text;
    }
  }
}

TEST(Layers, ADerivativeIsTakenPieceByPiece) {
  LoadOptions options;
  options.use_values = true;
  const System system = load("unknowns u\nequation (if(r < 1, r, 5)*u')' = u", options);
  EXPECT_EQ(system.layers.pieces.at(0).matrix(1, 1), value_of("-1/r"));
  EXPECT_EQ(system.layers.pieces.at(1).matrix(1, 1), 0);
  EXPECT_EQ(system.notes.at(0), "by the equations, upwards across r = 1, u' becomes u'/5");
  EXPECT_EQ(system.notes.at(1), "continuous across r = 1: u");
}

TEST(Layers, TheMatrixIsThatOfThePoint) {
  const std::string text =
      "matrix [[if(r < 1, 2, if(r < 3, 4, 5))]]\nboundary 1 ingoing\nboundary 3 outgoing\n";
  for (const auto& [point, value] :
       {std::pair("0", 2), {"1", 4}, {"3", 4}, {"infinity", 5}, {"-infinity", 2}})
    EXPECT_EQ(load(text + "at " + point).matrix(0, 0), value) << point;
}

TEST(Layers, SymbolicBreaksAreOrderedAtTheValues) {
  const System system = load(
      "parameter a = 2, b = 1\nmatrix [[if(r < a, 1, 0) + if(r < b, 2, 0)]]\nboundary 0 vanishing\nboundary "
      "infinity outgoing");
  ASSERT_EQ(system.layers.breaks.size(), 2);
  EXPECT_EQ(system.layers.breaks[0].position, value_of("b"));
  for (const auto& [b, holds] : {std::pair(Rational(3, 2), true), {2, false}, {3, false}, {-1, false}}) {
    Valuation values = sample_values(system);
    values.set(Symbol("b"), b);
    EXPECT_EQ(layers_hold_at(system, values), holds);
  }
}

TEST(Layers, AJumpIsTakenAtItsPoint) {
  const System system =
      load("let f = if(r < 2, r, 2)\nunknowns u\nequation u'' = u\njump 2 [[1, 0], [omega/f, 1]]");
  EXPECT_EQ(system.layers.breaks.at(0).jump.value_or(Matrix()).entries(),
            (std::vector<Scalar>{1, 0, value_of("omega/2"), 1}));
}

TEST(Layers, FollowAChangeOfVariable) {
  LoadOptions options;
  options.variable = "w = 1/r";
  const System system = load(
      "unknowns u\nequation u'' = if(r < 3, 0, 1)*u\njump 2 [[1, 0], [5, 1]]\nboundary 1 where u' = "
      "u\nboundary infinity vanishing",
      options);
  // du/dw = -r^2 du/dr, and upwards in w is downwards in r.
  ASSERT_EQ(system.layers.breaks.size(), 2);
  EXPECT_EQ(system.layers.breaks[0].position, Rational(1, 3));
  EXPECT_EQ(system.layers.breaks[1].jump.value_or(Matrix()).entries(), (std::vector<Scalar>{1, 0, 20, 1}));
  EXPECT_EQ(system.layers.pieces[0].matrix(1, 0), Scalar(Symbol("w")).pow(-4));
  EXPECT_EQ(system.boundaries[0].linear.at(0).row, (std::vector<Scalar>{-1, -Scalar(Symbol("w")).pow(2)}));
}

TEST(Layers, Faults) {
  expect_refusals({{"matrix [[if(r^2 < 1, 1, 2)]]", "1:17", "compares the variable"},
                   {"matrix [[if(r < 1, 1)]]", "1:10", "if(r < R, A, B)"},
                   {"matrix [[if(r < omega, 1, 2)]]", "1:15", "only on parameters"},
                   {"matrix [[if(r < I, 1, 2)]]", "1:15", "real"},
                   {"matrix [[if(r < 1, if(r > 2, x, 1), 2)]]", "1:30", "unknown name"},
                   {"let f = if(r < 1, 1, r - 2)\nat root(f, 1)", "2:9", "one piece"},
                   {"unknowns u\nequation if(r < 1, 0, 1)*u'' + u' = u", "2:15", "same components"},
                   {"matrix [[1]]\njump 1 [[1, 0], [0, 1]]", "2:8", "size 1"},
                   {"matrix [[1]]\njump 1 [[r - 1]]", "2:8", "singular"},
                   {"matrix [[1]]\njump 1 [[1/(r - 1)]]", "2:8", "pole"},
                   {"matrix [[1]]\njump 1 [[if(r < 1, 2, 3)]]", "2:8", "two values"},
                   {"matrix [[1]]\njump 1 [[2]]\njump 2/2 [[2]]", "3:1", "already"},
                   {"matrix [[1]]\njump 1 [[2]]\nboundary 1 vanishing", "2:1", "on a boundary"},
                   {"jump infinity [[1]]", "1:6", "finite"},
                   {"jump 1", "1:7", "a matrix"}});
}

TEST(Tables, StandForTheSampledFunction) {
  for (const std::string call : {R"("tabulated.csv", 2, 1/r)", R"("bundled:tabulated.csv", "F", 1/r)"}) {
    const AtomScope atoms;
    const System system = load("matrix [[table(" + call + ")' - exp(-1/r^2)']]");
    Valuation values;
    values.set(system.variable, 3);
    EXPECT_LT(std::abs(values(system.matrix(0, 0)).to_complex()), 1e-12) << call;
  }
}

TEST(Tables, Faults) {
  expect_refusals({{"let f = table(\"absent#.csv\", 2)", "1:15", "absent#.csv"},
                   {"let f = table(\"tabulated.csv\", \"G\")", "1:15", "G"},
                   {"let f = table(\"bundled:absent\", 2)", "1:15", "no bundled table"},
                   {"let f = table(\"tabulated.csv, 2)", "1:15", "not closed"},
                   {"let f = table(r, 2)", "1:15", "double quotes"}});
}

}  // namespace
}  // namespace qnmasym
