#include "language/semantics/load.h"

#include "language/semantics/reader.h"
#include "language/semantics/value_uses.h"
#include "support/errors.h"

namespace qnmasym::inline language {

System load_system(const Source& source, const LoadOptions& options) {
  return Reader(source, options).read();
}

Scalar read_number(const std::string& text, const std::string& origin) {
  const Syntax syntax(origin, text, Goal::expression);
  return SyntaxEvaluator().number(*syntax.roots()[0]);
}

std::string plain_name(const std::string& typed) {
  try {
    const Syntax syntax("", "variable " + typed, Goal::file);
    return syntax.roots().size() == 1 ? declared_name(*syntax.roots()[0]).text : typed;
  } catch (const InputError&) {
    return typed;
  }
}

}  // namespace qnmasym::inline language
