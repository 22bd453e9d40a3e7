#include "report/system_file.h"

#include <filesystem>

#include "language/reading.h"
#include "report/schrodinger.h"

namespace qnmasym {
namespace {

/// Algebraic numbers of two loads lie in different towers, so systems are compared through plain notation.
std::vector<std::string> contents(const System& system) {
  const Notation notation;
  std::vector<std::string> texts = system.unknowns;
  for (const Scalar& entry : system.matrix.entries()) texts.push_back(notation(entry));
  for (const Eliminated& unknown : system.eliminated) {
    texts.push_back(unknown.name);
    for (const Scalar& entry : unknown.row) texts.push_back(notation(entry));
  }
  for (const Boundary& boundary : system.boundaries) {
    texts.push_back(boundary.point.position ? notation(*boundary.point.position) : "");
    texts.push_back(
        std::to_string(static_cast<int>(boundary.condition) + (boundary.point.negative ? 10 : 0)));
    for (const int solution : boundary.kept) texts.push_back(std::to_string(solution));
  }
  for (const Parameter& parameter : system.parameters) {
    if (parameter.symbolic)
      texts.push_back(parameter.name + (parameter.value ? notation(*parameter.value) : ""));
  }
  texts.push_back(notation(system.tortoise.value_or(0)));
  return texts;
}

void expect_round_trip(const System& system) {
  const std::string text = system_file(system);
  EXPECT_EQ(contents(load(text)), contents(system)) << text;
}

TEST(SystemFile, TheCatalogueReadsBack) {
  for (const auto& entry : std::filesystem::directory_iterator(SYSTEMS_DIR)) {
    expect_round_trip(load(catalogue_text(entry.path().filename())));
  }
}

TEST(SystemFile, TransformedSystemsReadBack) {
  LoadOptions options;
  options.gauge = "[[sqrt(2), r/3], [I*l + 1, 1/(r - I)]]";
  options.variable = "u = -r";
  expect_round_trip(load(catalogue_text("axial_einstein.sys"), options));
  expect_round_trip(load("unknowns u, v\nequation u' = u\nequation v = 0"));
  expect_round_trip(load("matrix [[2^(1/3)]]\nboundary 0 keep [1]\nboundary 1/2 vanishing"));
}

TEST(SystemFile, ABuiltInValueCannotBeSetAgain) {
  LoadOptions options;
  options.settings = {{"l", "3"}};
  EXPECT_TRUE(mentions(refusal(system_file(load(catalogue_text("axial.sys"), options)), options),
                       "no parameter 'l'"));
}

TEST(SchrodingerFile, ReadsBackAsTheWaveEquation) {
  const System polar = load(catalogue_text("polar.sys"));
  EXPECT_EQ(load(schrodinger_file(schrodinger_form(polar), polar)).matrix,
            load(catalogue_text("zerilli.sys")).matrix);
  const System irrational = load("parameter V\nunknowns y\nequation r*y'' + y'/2 + (omega^2 - V)*y = 0");
  EXPECT_EQ(load(schrodinger_file(schrodinger_form(irrational), irrational)).matrix, irrational.matrix);
}

}  // namespace
}  // namespace qnmasym
