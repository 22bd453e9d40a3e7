#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

#include "algebra/function/atom.h"
#include "algebra/print/notation.h"
#include "language/semantics/load.h"
#include "language/semantics/tables.h"
#include "support/errors.h"

namespace qnmasym {

inline void PrintTo(const Scalar& value, std::ostream* out) { *out << Notation()(value); }

inline std::string catalogue_text(const std::string& name) {
  std::ostringstream text;
  text << std::ifstream(std::string(SYSTEMS_DIR) + "/" + name).rdbuf();
  return text.str();
}

inline System load(const std::string& text, const LoadOptions& options = {}) {
  static const std::string table = catalogue_text("tabulated.csv");
  static const auto tables = std::make_shared<Tables>(SYSTEMS_DIR, Tables::Bundled{{"tabulated.csv", table}});
  tables->backgrounds.clear();  // they belong to one file
  return load_system({"test.sys", text, tables}, options);
}

/// The names of the bundled system files.
inline std::vector<std::string> catalogue_names() {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(SYSTEMS_DIR)) {
    if (entry.path().extension() == ".sys") names.push_back(entry.path().filename());
  }
  return names;
}

/// The value of an expression in r, omega and the parameters rs, l, a, b, with lambda and f as shorthands.
inline Scalar value_of(const std::string& expression) {
  return load("parameter rs, l, a, b\nlet lambda = (l - 1)*(l + 2)/2\nlet f = 1 - rs/r\nmatrix [[" +
              expression + "]]")
      .matrix(0, 0);
}

/// The message with which a file is refused.
inline std::string refusal(const std::string& text, const LoadOptions& options = {}) {
  try {
    load(text, options);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

inline testing::AssertionResult mentions(const std::string& message, const std::string& part) {
  if (message.find(part) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "no \"" << part << "\" in: " << message.substr(0, 400);
}

struct Fault {
  const char* text;
  const char* place;
  const char* cause;
};

inline void expect_refusals(const std::vector<Fault>& faults) {
  for (const Fault& fault : faults) {
    const std::string message = refusal(fault.text);
    EXPECT_TRUE(mentions(message, std::string("test.sys:") + fault.place + ": error: ")) << fault.text;
    EXPECT_TRUE(mentions(message, fault.cause)) << fault.text;
  }
}

inline Matrix derivative(const Matrix& matrix, Symbol variable) {
  return matrix.map([&](const Scalar& entry) { return entry.derivative(variable); });
}

}  // namespace qnmasym
