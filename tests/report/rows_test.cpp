#include <gtest/gtest.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "language/semantics/load.h"
#include "report/modes/spectrum.h"
#include "report/rows/row_format.h"

namespace qnmasym {
namespace {

/// A mode with every kind of quantity, one whose damping is under its error, and a zero on a cut.
class ModeRows : public testing::Test {
 protected:
  ModeRows() {
    spectrum_.modes = {{Ball(Complex(0.75, -0.125)),
                        1e-9,
                        2,
                        false,
                        {{Quantity::Kind::separation, "A", Ball(Complex(3.5, 0.25)), 1e-9},
                         {Quantity::Kind::excitation, "", Ball(Complex(0, -1.5e-12)), 1e-20},
                         {Quantity::Kind::derivative, "a", Ball(2.0), 1e-9}}},
                       {Ball(Complex(1, 1e-12)), 1e-9, 1, false}};
    spectrum_.on_cut = {{Ball(Complex(0, -2)), 1e-9, 1, false}};
  }

  SpectrumReport report() const { return {system_, boundaries_, spectrum_, 4, false}; }
  static void expect_part(const std::string& text, const std::string& part) {
    EXPECT_NE(text.find(part), std::string::npos) << text << "lacks " << part;
  }

  System system_ = load_system({"test", "parameter a = -1/3\nunknowns u\nequation u'' = a*omega*u\n"}, [] {
    LoadOptions options;
    options.use_values = true;
    return options;
  }());
  std::vector<BoundaryReport> boundaries_;
  Spectrum spectrum_;
};

TEST_F(ModeRows, JsonNestsQuantitiesAndListsTheCutApart) {
  const auto json = nlohmann::json::parse(spectrum_json(report()));
  EXPECT_EQ(json["modes"][0]["separation"]["A"]["value"], "3.50000+0.25000*I");
  EXPECT_EQ(json["modes"][0]["excitation"]["value"], "-1.50000e-12*I");
  EXPECT_EQ(json["modes"][0]["derivatives"]["a"]["error"], "2e-9");
  EXPECT_FALSE(json["modes"][1].contains("excitation"));
  EXPECT_EQ(json["on_cut"][0]["im"], -2);
}

TEST_F(ModeRows, TextSaysWhatIsNotKnown) {
  for (const char* part : {"separation constant A", "d omega/d a", "sign of the imaginary part", "on a cut"})
    expect_part(spectrum_text(report()), part);
}

TEST_F(ModeRows, LatexHasOnlyCertainDigits) {
  const std::string text = spectrum_rows(report(), RowStyle::latex);
  expect_part(text, R"($-\frac{1}{3}$ & $0$ & $0$ & $0.75000$ & $-0.12500$ & $3.5000$)");
  expect_part(text, R"($-1.5000\times 10^{-12}$ & $2.0000$ & $0$ \\ % multiplicity 2)");
  EXPECT_TRUE(text.ends_with("\\end{tabular}\n"));
}

TEST_F(ModeRows, MathematicaNumbersCarryTheirPrecision) {
  const std::string text = spectrum_rows(report(), RowStyle::mathematica);
  expect_part(text, R"("parameters" -> <|"a" -> -1/3|>)");
  expect_part(text, R"("omega" -> 0.750000`8.5 - 0.125000`7.7*I, "error" -> 2*^-9)");
  expect_part(text, "`7.8*^-12*I");
}

TEST_F(ModeRows, RowsThatAreReadBackAreWrittenTheSame) {
  for (const RowStyle style : {RowStyle::text, RowStyle::csv, RowStyle::jsonl}) {
    const RowFormat format(style, mode_layout(system_, quantities_of(spectrum_.modes), 4));
    std::istringstream lines(spectrum_rows(report(), style).substr(format.header().size()));
    int count = 0;
    for (std::string line; std::getline(lines, line); ++count) {
      const auto point = format.read(line);
      ASSERT_TRUE(point) << line;
      EXPECT_EQ(point->values, Cells{"-1/3"});
      EXPECT_EQ(format.rows(*point, true), line + '\n');
      EXPECT_FALSE(format.read(line.substr(0, line.size() / 8)));
    }
    EXPECT_EQ(count, 2);
  }
}

TEST(Csv, TextNeverOpensAsAFormula) {
  const Cells cells{"=1+1", "-sqrt(2)", "+I", "@x", "-1-2", "'=a", "'quoted'", "-0.5", "-1e-400", "-a,b", ""};
  const std::string line = csv_line(cells);
  EXPECT_EQ(line, "'=1+1,'-sqrt(2),'+I,'@x,'-1-2,''=a,'quoted',-0.5,-1e-400,\"'-a,b\",\n");
  EXPECT_EQ(csv_cells(line.substr(0, line.size() - 1)), cells);
}

}  // namespace
}  // namespace qnmasym
