#include <cstdlib>
#include <iostream>

#include "language/printer.h"
#include "language/reading.h"
#include "system/sample.h"

namespace qnmasym {
namespace {

/// The matrix and the condition at one value of r; nothing if the file is refused.
std::optional<std::vector<Complex>> meaning_of(const std::string& text) {
  const AtomScope atoms;
  try {
    LoadOptions options;
    options.use_values = true;
    const System system = load(text, options);
    Valuation values = sample_values(system);
    values.set(system.variable, Rational(13, 11));
    std::vector<Scalar> entries = system.matrix.entries();
    for (const Scalar& entry : system.boundaries.at(0).linear.at(0).row) entries.push_back(entry);
    std::vector<Complex> numbers;
    numbers.reserve(entries.size());
    for (const Scalar& entry : entries) numbers.push_back(values.accurate(entry, 53).to_complex());
    return numbers;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

class RandomFiles : public testing::TestWithParam<Writer> {};

// QNMASYM_PRINTED_FILES sets the number of files for each writer.
TEST_P(RandomFiles, MeanWhatWasWrittenOrAreRefused) {
  const char* asked = std::getenv("QNMASYM_PRINTED_FILES");
  const long count = asked != nullptr ? std::strtol(asked, nullptr, 10) : 150;
  Printer printer(GetParam(), 22 + static_cast<unsigned>(GetParam()));
  long read = 0;
  for (long k = 0; k < count;) {
    const auto [clean, typed] = printer.file();
    const auto wanted = meaning_of(clean);
    if (!wanted) continue;  // a division by zero, say
    ++k;
    const auto found = meaning_of(typed);
    if (!found) continue;
    ++read;
    const auto is_near = [](Complex a, Complex b) {
      return a == b || std::abs(a - b) <= 1e-13 * std::abs(b);
    };
    EXPECT_TRUE(std::ranges::equal(*found, *wanted, is_near)) << typed << "\n" << clean;
  }
  std::cout << read << " of " << count << " files were read, and the others refused\n";
  EXPECT_GE(read, count / 2);
}

INSTANTIATE_TEST_SUITE_P(Printed, RandomFiles,
                         testing::Values(Writer::person, Writer::mathematica, Writer::maple, Writer::maxima,
                                         Writer::sympy, Writer::latex));

}  // namespace
}  // namespace qnmasym
