#include "language/load.h"

#include "language/reader.h"

namespace qnmasym {

System load_system(const Source& source, const LoadOptions& options) {
  return Reader(source, options).read();
}

Scalar read_number(const std::string& text, const std::string& origin) {
  const Syntax syntax(origin, text, Goal::expression);
  return Evaluator().number(*syntax.roots()[0]);
}

}  // namespace qnmasym
