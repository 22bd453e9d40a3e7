#pragma once

#include <deque>
#include <map>

#include "language/semantics/body.h"
#include "language/semantics/load.h"
#include "language/semantics/transformation.h"

namespace qnmasym::inline language {

/// Carries out the statements of one file, under the options.
class Reader {
 public:
  Reader(const Source& source, const LoadOptions& options);
  System read();

 private:
  const Node* only_statement(Kind kind) const;
  std::string chosen_name(Kind kind, const std::string& default_name) const;
  System named_system();
  const Node* parse_option(const std::string& name, const std::optional<std::string>& text, Goal goal);
  void parse_settings();
  void declare_frequency();
  void execute(const Node& statement);
  void declare_parameter(const Node& statement);
  void declare_shorthand(const Node& statement);
  void declare_point(const Node& statement);
  void add_boundary(const Node& statement);

  const LoadOptions& options_;
  Syntax file_;
  Transformation transformation_;
  System system_;
  SyntaxEvaluator evaluator_;
  Body body_;
  std::deque<Syntax> option_texts_;
  std::map<std::string, const Node*> settings_;
  std::map<std::string, const Node*> pinned_;
};

}  // namespace qnmasym::inline language
