#include <fmt/format.h>
#include <fmt/ranges.h>

#include "language/syntax/syntax.h"

namespace qnmasym::inline language {
namespace {

std::string listed(const Node& node) {
  std::vector<std::string> texts;
  texts.reserve(node.children.size());
  for (const Node* child : node.children) texts.push_back(spelling(*child));
  return fmt::format("({})", fmt::join(texts, ", "));
}

/// A sum or a product: the operands of the `inverse` kind get the second sign.
std::string chained(const Node& node, Kind inverse, const char* sign, const char* inverse_sign) {
  std::string text = spelling(node[0]);
  for (size_t k = 1; k < node.children.size(); ++k)
    text += node[k].kind == inverse ? inverse_sign + spelling(node[k][0]) : sign + spelling(node[k]);
  return text;
}

}  // namespace

std::string spelling(const Node& node) {
  switch (node.kind) {
    case Kind::sum:
      return chained(node, Kind::negation, " + ", " - ");
    case Kind::product:
      return chained(node, Kind::reciprocal, "*", "/");
    case Kind::negation:
      return "-" + spelling(node[0]);
    case Kind::power:
      return spelling(node[0]) + "^" + spelling(node[1]);
    case Kind::derivative:
      return spelling(node[0]) + "'";
    case Kind::application:
      return fmt::format("{}({})", spelling(node[0]), spelling(node[1]));
    case Kind::square_root:
      return "sqrt" + spelling(node[0]);
    case Kind::root:
      return "root" + listed(node);
    case Kind::differential:
      return "diff" + listed(node);
    case Kind::string:
      return '"' + node.text + '"';
    case Kind::comparison:
      return fmt::format("{} {} {}", spelling(node[0]), node.text, spelling(node[1]));
    case Kind::equation:
      return spelling(node[0]) + " = " + spelling(node[1]);
    default:
      return node.children.empty() ? node.text : node.text + listed(node);
  }
}

}  // namespace qnmasym::inline language
