#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <complex>
#include <string>
#include <vector>

#include "algebra/field/valuation.h"
#include "algebra/function/atom.h"
#include "language/driving/load_driven.h"
#include "response/evolution.h"

// Driven problems from text, in which a semicolon ends a line.
namespace qnmasym {

inline Source driven_file(std::string text) {
  std::ranges::replace(text, ';', '\n');
  return {"test.sys", text};
}

inline ExactValue exact(const std::string& text) { return ExactValue::from(read_number(text, "test")); }

inline Response response_of(const std::string& text) {
  return Response([text](const std::optional<ExactValue>& frequency) {
    LoadOptions options;
    options.use_values = options.may_set_frequency = true;
    if (frequency) options.settings.push_back({"omega", frequency->text});
    return load_driven_system(driven_file(text), options);
  });
}

inline std::vector<Estimates> reports_at(const std::string& text, const std::string& omega, int digits = 12) {
  const AtomScope atoms;
  return response_of(text).at(std::vector{exact(omega)}, digits)[0].values;
}

/// The reports must have their digits, and lie within their errors of the exact values.
inline void expect_reports(const std::string& text, const std::string& omega,
                           const std::vector<std::string>& values, int digits = 12) {
  SCOPED_TRACE(text + " at " + omega);
  const std::vector<Estimates> found = reports_at(text, omega, digits);
  ASSERT_EQ(found.size(), values.size());
  const Precision precision(4 * digits + 100);
  for (size_t k = 0; k < values.size(); ++k) {
    ASSERT_EQ(found[k].failure, "");
    const AtomScope atoms;
    const Ball value = Valuation()(read_number(values[k], "test"));
    const Estimate& number = found[k].numbers[0];
    EXPECT_LE((number.value - value).size(), 2 * number.error)
        << values[k] << " is not " << number.value.to_complex();
    EXPECT_LE(number.error, std::pow(10.0L, -digits) * (value.size() > 0 ? value.size() : 1));
  }
}

struct TimeSeries {
  std::string file, initial, velocity, point;
  std::vector<double> times;
  int digits = 8;

  std::vector<Answer> answers() const {
    const AtomScope atoms;
    LoadOptions options;
    options.use_values = true;
    options.at = point;
    InitialData data;
    if (!initial.empty()) data[0].push_back({"--initial", initial});
    if (!velocity.empty()) data[1].push_back({"--velocity", velocity});
    std::vector<ExactValue> values;
    values.reserve(times.size());
    for (const double time : times) values.push_back(ExactValue::from(Rational::from_double(time)));
    return Evolution(load_driven_system(driven_file(file), options, data)).at(values, digits, 1);
  }
};

}  // namespace qnmasym
