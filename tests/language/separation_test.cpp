#include "language/reading.h"

namespace qnmasym {
namespace {

const std::string block = R"(parameter a = 1/2, b = 3
let c = 2*a
separation A near b + 1 at a
  variable x
  let f = c*omega*x
  unknowns S
  equation S'' + (A + f)*S = 0
  boundary 0 vanishing
  boundary 1 vanishing
end
)";

Scalar symbol(const std::string& name) { return Scalar(Symbol(name)); }

TEST(Separation, IsAnEigenvalueProblemForItsConstant) {
  const System system = load(block + "let f = 1/r\nmatrix [[A*f]]");
  EXPECT_EQ(system.matrix(0, 0), symbol("A") / symbol("r"));
  ASSERT_EQ(system.separations.size(), 1);
  const Separation& separation = system.separations[0];
  EXPECT_EQ(separation.near, symbol("b") + 1);
  EXPECT_EQ(separation.at, symbol("a"));
  EXPECT_EQ(separation.place, "test.sys:3:1");
  const System& inner = separation.system;
  EXPECT_EQ(inner.variable, Symbol("x"));
  EXPECT_EQ(inner.frequency, Symbol("A"));
  EXPECT_EQ(inner.outer_symbols, std::vector{Symbol("omega")});
  EXPECT_EQ(inner.matrix(1, 0), -symbol("A") - 2 * symbol("a") * symbol("omega") * symbol("x"));
  EXPECT_EQ(inner.boundaries.size(), 2);
  EXPECT_TRUE(system.boundaries.empty());
}

TEST(Separation, SweptParametersStaySymbols) {
  LoadOptions options;
  options.use_values = true;
  options.keep_symbolic = {"a"};
  const Separation separation = load(block + "matrix [[A]]", options).separations.at(0);
  EXPECT_EQ(separation.near, 4);
  EXPECT_TRUE(separation.system.matrix(1, 0).depends_on(Symbol("a")));
}

TEST(Separation, ALaterBlockSeesEarlierConstants) {
  const System system = load(block +
                             "separation B near 0\nvariable x\nmatrix [[A*B]]\nboundary 0 keep [1]\nboundary "
                             "1 dirichlet\nend\nmatrix [[B]]");
  EXPECT_EQ(system.separations.at(1).system.outer_symbols, (std::vector{Symbol("omega"), Symbol("A")}));
}

TEST(Separation, IsReadOnceForAllPieces) {
  EXPECT_EQ(load(block + "matrix [[if(r < 1, A, 2)]]").separations.size(), 1);
}

TEST(Separation, CanBeSetUnlessItIsSolvedFor) {
  LoadOptions options;
  options.settings = {{"A", "6"}};
  const System system = load(block + "matrix [[A]]", options);
  EXPECT_EQ(system.matrix(0, 0), 6);
  EXPECT_TRUE(system.separations.empty());
  options.use_values = true;
  EXPECT_TRUE(mentions(refusal(block + "matrix [[A]]", options), "constant A is being solved for"));
}

TEST(Separation, Faults) {
  EXPECT_TRUE(mentions(refusal(block + "matrix [[f]]"),
                       "11:10: error: 'f' belongs to the separation block on line 3"));
  EXPECT_TRUE(mentions(refusal(block + "matrix [[x]]"), "used outside"));
  EXPECT_TRUE(mentions(refusal(block + "boundary A ingoing"), "separation constant"));
  expect_refusals(
      {{"separation A near 1\nvariable x\nmatrix [[A]]", "1:1", "never closed"},
       {"separation A near 1\nseparation B near 1\nend", "1:1", "not closed"},
       {"end", "1:1", "closes no"},
       {"separation A\nend", "1:13", "near"},
       {"separation A near 1\nend", "1:1", "own variable"},
       {"separation A near r\nvariable x\nend", "1:19", "variable"},
       {"separation A near 1 at omega\nvariable x\nend", "1:24", "frequency"},
       {"separation A near 1\nvariable x\nend", "1:1", "block has no 'matrix'"},
       {"separation A near 1\nvariable x\nmatrix [[A]]\nboundary 0 ingoing\nend", "1:1", "two boundaries"},
       {"separation A near 1\nvariable x\nmatrix [[x]]\nboundary 0 ingoing\nboundary 1 ingoing\nend", "1:12",
        "does not use"},
       {"let f = 1/r\nseparation A near 1\nvariable x\nmatrix [[f]]\nend", "4:10", "equations in r"},
       {"separation A near 1\nvariable x\nend\nparameter x", "2:10", "line 4"}});
}

}  // namespace
}  // namespace qnmasym
