#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "algebra/field/valuation.h"
#include "language/reading.h"
#include "modes/solver.h"

namespace qnmasym {

inline ModeProblem problem_of(const std::string& text, const std::vector<Setting>& settings = {}) {
  LoadOptions options;
  options.settings = settings;
  options.use_values = true;
  return ModeSolver(load(text, options)).at();
}

inline ModeRequest first(int count, int digits = 10) {
  ModeRequest request;
  request.count = count;
  request.digits = digits;
  return request;
}

inline ModeRequest within(const Rectangle& window) {
  ModeRequest request;
  request.window = window;
  return request;
}

inline Spectrum spectrum_of(const std::string& text, const ModeRequest& request,
                            const std::vector<Setting>& settings = {}) {
  return problem_of(text, settings).find(request);
}

/// The value of an expression without names, to far more digits than any test asks for.
inline Ball number(const std::string& expression) { return Valuation().accurate(value_of(expression), 4000); }

/// Whether the spectrum is complete and is the list, each mode within its own error and `slack` more.
inline testing::AssertionResult has_modes(const Spectrum& spectrum, const std::vector<Ball>& expected,
                                          long double slack = 0) {
  const Precision precision(4000);
  if (!spectrum.missing.empty()) return testing::AssertionFailure() << spectrum.missing[0];
  if (spectrum.modes.size() != expected.size())
    return testing::AssertionFailure() << spectrum.modes.size() << " modes";
  for (size_t k = 0; k < expected.size(); ++k) {
    const Mode& mode = spectrum.modes[k];
    if (const long double miss = (mode.omega - expected[k]).size(); !(miss <= mode.error + slack)) {
      return testing::AssertionFailure() << "mode " << k << " is " << mode.omega.to_complex() << ", off by "
                                         << miss << " with error " << mode.error;
    }
  }
  return testing::AssertionSuccess();
}

inline std::vector<Ball> numbers(const std::vector<std::string>& expressions) {
  std::vector<Ball> values;
  values.reserve(expressions.size());
  for (const std::string& expression : expressions) values.push_back(number(expression));
  return values;
}

inline std::vector<Ball> frequencies(const Spectrum& spectrum) {
  std::vector<Ball> values;
  values.reserve(spectrum.modes.size());
  for (const Mode& mode : spectrum.modes) values.push_back(mode.omega);
  return values;
}

}  // namespace qnmasym
