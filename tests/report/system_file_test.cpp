#include "report/system_file.h"

#include "language/reading.h"
#include "report/schrodinger.h"
#include "system/coefficients.h"
#include "system/sample.h"

namespace qnmasym {
namespace {

/// Functions have no canonical form, so they are compared at a point.
std::string sampled(const Scalar& value, const System& system) {
  Valuation values = sample_values(system);
  values.set(system.variable, Rational(47, 21));
  const Complex number = values.accurate(value, 100).to_complex();
  const auto rounded = [](double part) { return std::llround(1e9 * part); };
  return std::to_string(rounded(number.real())) + " " + std::to_string(rounded(number.imag()));
}

/// Algebraic numbers of two loads lie in different towers, so systems are compared through plain notation.
std::vector<std::string> contents(const System& system) {
  const Notation notation;
  std::vector<std::string> texts = system.unknowns;
  const auto add = [&](const std::vector<Scalar>& values) {
    for (const Scalar& value : values)
      texts.push_back(is_rational(system) ? notation(value) : sampled(value, system));
  };
  add(system.matrix.entries());
  for (const Eliminated& unknown : system.eliminated) {
    texts.push_back(unknown.name);
    add(unknown.row);
  }
  for (const Boundary& boundary : system.boundaries) {
    texts.push_back(boundary.point.position ? notation(*boundary.point.position) : "");
    texts.push_back(
        std::to_string(static_cast<int>(boundary.condition) + (boundary.point.negative ? 10 : 0)));
    for (const int solution : boundary.kept) texts.push_back(std::to_string(solution));
    for (const LinearCondition& condition : boundary.linear) add(condition.row);
  }
  for (const Piece& piece : system.layers.pieces) {
    add(piece.matrix.entries());
    for (const Eliminated& unknown : piece.eliminated) add(unknown.row);
  }
  for (const Break& edge : system.layers.breaks) {
    add({edge.position});
    add(edge.jump.value_or(Matrix()).entries());
  }
  for (const Separation& separation : system.separations) {
    add({Scalar(separation.constant), separation.near, separation.at});
    for (const std::string& text : contents(separation.system)) texts.push_back(text);
  }
  for (const Parameter& parameter : system.parameters) {
    if (parameter.symbolic)
      texts.push_back(parameter.name + (parameter.value ? notation(*parameter.value) : ""));
  }
  add({system.tortoise.value_or(0)});
  return texts;
}

void expect_round_trip(const System& system) {
  const std::string text = system_file(system);
  EXPECT_EQ(contents(load(text)), contents(system)) << text;
}

TEST(SystemFile, TheCatalogueReadsBack) {
  for (const std::string& entry : catalogue_names()) {
    const AtomScope atoms;
    const std::string text = catalogue_text(entry);
    // The command adds the block of a background, and is tested with it.
    if (text.find("\nbackground\n") == std::string::npos) expect_round_trip(load(text));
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

TEST(SystemFile, LayersConditionsAndBlocksReadBack) {
  const std::string text = R"(parameter a = 1, b = 2
separation A near a at 1/2
  variable x
  parameter k = 3
  unknowns S
  equation S'' + (A + if(x < 1/2, k, omega))*S
  boundary 0 neumann
  boundary 1 where S' = omega*S
end
parameter S = 2
unknowns u, v
equation u'' = if(r > b, A, if(r < a, S/r, omega))*u
equation v = if(r < a, r*u, u')
jump b [[1, 0], [omega*r, 1]]
boundary 1/2 where v' = u
boundary 4 dirichlet
)";
  LoadOptions options;
  EXPECT_TRUE(mentions(refusal(text), "too many conditions"));
  const std::string posed = text.substr(0, text.rfind("dirichlet")) + "where u = 0";
  expect_round_trip(load(posed));
  options.gauge = "[[1, r], [0, omega]]";
  options.variable = "w = 1/r";
  expect_round_trip(load(posed, options));
}

TEST(SystemFile, ABuiltInValueCannotBeSetAgain) {
  LoadOptions options;
  options.settings = {{"l", "3"}};
  EXPECT_TRUE(mentions(refusal(system_file(load(catalogue_text("axial.sys"), options)), options),
                       "no parameter 'l'"));
}

TEST(SystemFile, AParameterGoesOnFollowingAnother) {
  LoadOptions printing, using_it;
  printing.keeps_formulas = using_it.use_values = true;
  using_it.settings = {{"M", "6"}};
  const std::string text = system_file(load("let c = 2\nparameter M = 1, Q = M/c\nmatrix [[Q]]", printing));
  EXPECT_EQ(load(text, using_it).matrix(0, 0), 3) << text;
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
