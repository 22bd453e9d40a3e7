#include <filesystem>

#include "language/reading.h"

namespace qnmasym {
namespace {

LoadOptions with_values(std::vector<Setting> settings = {}, std::vector<std::string> kept = {}) {
  LoadOptions options;
  options.use_values = true;
  options.settings = std::move(settings);
  options.keep_symbolic = std::move(kept);
  return options;
}

TEST(Statements, KeywordsCountOnlyAtTheStart) {
  const System system =
      load("let at = 2\nlet matrix = 3\nlet root = 5\nlet e = 7\nmatrix [[2e at matrix root]]");
  EXPECT_EQ(system.matrix(0, 0), 420);
  EXPECT_EQ(system.unknowns, std::vector<std::string>{"Y1"});
}

TEST(Statements, ParametersAreSymbolsUnlessGivenValues) {
  const std::string text = "parameter a = 2, b = a + 1\nmatrix [[a*b*omega]]";
  EXPECT_EQ(load(text).matrix(0, 0), value_of("a*b*omega"));
  EXPECT_EQ(load(text, with_values()).matrix(0, 0), value_of("6*omega"));
  EXPECT_EQ(load(text, with_values({{"a", "1/2"}})).matrix(0, 0), value_of("3/4*omega"));
  EXPECT_EQ(load(text, with_values({}, {"b"})).matrix(0, 0), value_of("2*b*omega"));
  EXPECT_FALSE(load(text, with_values({}, {"a"})).parameters[0].symbolic);  // b must follow it
  LoadOptions options;
  options.settings = {{"ω", "-I"}, {"a", "3"}};
  EXPECT_EQ(load(text, options).matrix(0, 0), value_of("-3*I*b"));
}

TEST(Statements, BadSettingsAreRefused) {
  EXPECT_TRUE(
      mentions(refusal("parameter rs\nmatrix [[1]]", with_values({{"r_s", "1"}})), "did you mean 'rs'"));
  EXPECT_TRUE(mentions(refusal("parameter rs\nmatrix [[1]]", with_values()), "--set rs=VALUE"));
  EXPECT_TRUE(mentions(refusal("matrix [[1]]", with_values({{"omega", "1"}})), "cannot be set"));
  EXPECT_TRUE(mentions(refusal("parameter a\nmatrix [[1]]", with_values({{"a", "1/0"}})), "--set a:1:3"));
}

TEST(Statements, ExponentsAndRootsTakeValuesThroughShorthands) {
  const System system = load(
      "parameter a = 2, b = 4, l = 1\nlet n = a + 1\nlet f = 1 - b/r^2\n"
      "matrix [[l*b*r^n]]\npoint horizon = root(f, 1)");
  EXPECT_EQ(system.matrix(0, 0), value_of("4*l*r^3"));
  EXPECT_EQ(system.points[0].position, Scalar(2));
  ASSERT_EQ(system.notes.size(), 2);
  EXPECT_TRUE(mentions(system.notes[0], "a takes its value 2"));
}

TEST(Statements, SquareRootsKeepTheirSymbols) {
  const System system = load("parameter a = 1\nmatrix [[1]]\nat 1 + sqrt(1 - a^2)", with_values({}, {"a"}));
  EXPECT_EQ((*system.at->position - 1).pow(2), value_of("1 - a^2"));
  EXPECT_TRUE(system.principal_roots.empty());
  const System negative = load("parameter a = -2\nmatrix [[sqrt(a^2)]]");
  EXPECT_EQ(negative.matrix(0, 0), value_of("-a"));
  EXPECT_EQ(negative.principal_roots, std::vector{value_of("-a")});
}

TEST(Statements, PointsAndBoundaries) {
  LoadOptions options;
  options.at = "2*wall";
  const System system = load(
      "matrix [[1]]\npoint wall = 3\npoint far = -infinity\nat 0\ntortoise 1/r\n"
      "boundary far vanishing\nboundary wall keep [1, 3]",
      options);
  EXPECT_EQ(system.at->position, Scalar(6));
  EXPECT_EQ(system.tortoise, value_of("1/r"));
  EXPECT_TRUE(!system.boundaries[0].point.position && system.boundaries[0].point.negative);
  EXPECT_EQ(system.boundaries[0].condition, Condition::vanishing);
  EXPECT_EQ(system.boundaries[1].point.name, "wall");
  EXPECT_EQ(system.boundaries[1].kept, (std::vector{1, 3}));
}

TEST(Statements, ShorthandsAfterAMatrixAreEliminatedUnknowns) {
  const System system = load("unknowns u, u'\nmatrix [[0, 1], [r, 0]]\nlet w = (r*u)'");
  EXPECT_EQ(system.derivative_orders, (std::vector{0, 1}));
  ASSERT_EQ(system.eliminated.size(), 1);
  EXPECT_EQ(system.eliminated[0].row, (std::vector{Scalar(1), value_of("r")}));
}

TEST(Catalogue, EveryEntryHasATitleAndLoads) {
  for (const std::string& entry : catalogue_names()) {
    const AtomScope atoms;
    const std::string text = catalogue_text(entry);
    EXPECT_TRUE(text.starts_with("# ")) << entry;
    EXPECT_EQ(refusal(text), "accepted") << entry;
  }
}

}  // namespace
}  // namespace qnmasym
