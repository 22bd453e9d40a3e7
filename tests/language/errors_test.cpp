#include "language/reading.h"

namespace qnmasym {
namespace {

TEST(Errors, ShowTheLineAndACaret) {
  EXPECT_EQ(refusal("parameter rs\r\nmatrix [[ω/(r - r_s)]]\r\n"),
            "test.sys:2:17: error: unknown name 'r_s'; did you mean 'rs'?\n"
            "  matrix [[ω/(r - r_s)]]\n"
            "                  ^");
}

TEST(Errors, InNames) {
  expect_refusals({{"matrix [[i*omega]]", "1:10", "'I'"},
                   {"matrix [[omgea]]", "1:10", "did you mean 'omega'"},
                   {"matrix [[omegar]]", "1:10", "did you mean 'omega*r'"},
                   {"matrix [[exp*r]]", "1:10", "arguments in brackets"},
                   {"matrix [[Piecewise[r]]]", "1:10", "write it with sqrt, exp, log"},
                   {"matrix [[a]]\nparameter a", "1:10", "before it is declared, on line 2"},
                   {"parameter a, a", "1:14", "already a parameter"},
                   {"parameter omega", "1:11", "already the frequency"},
                   {"variable I", "1:10", "fixed meaning"},
                   {"variable omega", "1:1", "different names"},
                   {"paramter a", "1:1", "did you mean 'parameter'"},
                   {"f = 1", "1:1", "'let'"}});
}

TEST(Errors, InSyntax) {
  expect_refusals({{"matrix [[1 +]]", "1:13", "expected an expression"},
                   {"matrix [[(1 + r]]", "1:10", "still open"},
                   {"matrix [[1]\nat 0", "1:8", "never closed"},
                   {"let a = 1)", "1:10", "closes nothing"},
                   {"let a = 1\n + r", "2:2", "runs on"},
                   {"parameter a = 0,5", "1:17", "decimals"},
                   {"matrix [1, 2]", "1:9", "expected '['"},
                   {"matrix [[1; 2]]", "1:11", "[[a, b], [c, d]]"},
                   {"let a = 1.2.3", "1:12", "decimal point"},
                   {"let a = r € 2", "1:11", "U+20AC"},
                   {"let a = \\int{r}", "1:9", "LaTeX"},
                   {"let a", "1:6", "'='"},
                   {"boundary r", "1:11", "condition"},
                   {"boundary 1 ingiong", "1:12", "did you mean 'ingoing'"}});
}

TEST(Errors, WhereTwoReadingsArePossible) {
  expect_refusals({{"let a = 1/r(r - 1)", "1:12", "ambiguous"},
                   {"let a = 1/2 r", "1:13", "ambiguous"},
                   {"let a = r^2'", "1:11", "ambiguous"},
                   {"let f = 1/r\nlet a = f(2)", "2:11", "ambiguous"},
                   {"parameter a\nlet b = a(r)", "2:11", "ambiguous"},
                   {"let a = 1 000", "1:11", "between two numbers"},
                   {"let a = (r - 1)2", "1:16", "* or ^"}});
}

TEST(Errors, InValues) {
  expect_refusals({{"matrix [[1/((r + 1)^2 - r^2 - 2*r - 1)]]", "1:12", "division by zero"},
                   {"matrix [[0^-1]]", "1:10", "division by zero"},
                   {"parameter a\nmatrix [[r^a]]", "2:12", "needs a value"},
                   {"parameter a = r", "1:15", "must be a number"},
                   {"at root(r^2 + 1, 1)", "1:4", "no positive real zero"},
                   {"at root(r - 1, 2)", "1:4", "only 1 positive"},
                   {"at root(r - omega, 1)", "1:9", "'omega'"},
                   {"at 2*r", "1:4", "variable"},
                   {"let a = 1/infinity", "1:11", "infinity"}});
}

TEST(Errors, InTheSystem) {
  expect_refusals({{"", "1:1", "'matrix' or 'equation'"},
                   {"matrix [[1, r], [0]]", "1:17", "row 2"},
                   {"matrix [[1, r]]", "1:8", "square"},
                   {"unknowns u, v\nmatrix [[1]]", "2:1", "number of unknowns is 2"},
                   {"unknowns u\nmatrix [[u]]", "2:10", "unknown"},
                   {"unknowns u, u'\nmatrix [[0, 2], [1, 0]]", "2:9", "derivative of u is u'"},
                   {"unknowns u\nequation u' = u*u", "2:17", "linear"},
                   {"unknowns u\nequation u' = sin(u)", "2:19", "sin of an unknown"},
                   {"unknowns u\nequation u' = 1/u", "2:17", "linear"},
                   {"unknowns u\nequation u' = u + r", "2:15", "homogeneous"},
                   {"matrix [[1]]\nmatrix [[2]]", "2:1", "one matrix"},
                   {"at 0\nat 1", "2:1", "already"},
                   {"boundary 1 ingoing\nboundary 2/2 outgoing", "2:10", "same point"},
                   {"boundary 1/omega ingoing", "1:10", "frequency"},
                   {"boundary 1 keep [1, 1]", "1:21", "twice"}});
}

}  // namespace
}  // namespace qnmasym
