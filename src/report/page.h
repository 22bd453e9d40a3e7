#pragma once

#include <string>
#include <vector>

#include "algebra/print/notation.h"

namespace qnmasym::inline report {

/// Prose and formulas, laid out as plain text or as a complete LaTeX document. Prose must be free of the
/// characters that LaTeX reserves: whatever comes from a file goes through math().
class Page {
 public:
  explicit Page(Style style) : latex_(style == Style::latex) {}

  std::string math(const std::string& formula) const;
  /// The LaTeX spelling or the plain one.
  std::string either(const std::string& latex, const std::string& plain) const {
    return latex_ ? latex : plain;
  }

  void heading(const std::string& text);
  void line(int depth, const std::string& text);
  /// `left` and then the sum of the terms, broken between terms where it is long.
  void sum(int depth, const std::string& left, const std::vector<std::string>& terms);
  void matrix(int depth, const std::string& name, const std::vector<std::vector<std::string>>& rows);

  std::string finished() const;

 private:
  bool latex_;
  std::string body_;
};

}  // namespace qnmasym::inline report
