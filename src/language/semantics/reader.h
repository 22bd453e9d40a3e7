#pragma once

#include <deque>
#include <map>

#include "language/background/load_solution.h"
#include "language/driving/load_driven.h"
#include "language/semantics/outline.h"
#include "language/semantics/transformation.h"
#include "theory/theory.h"

namespace qnmasym::inline language {

class BackgroundNames;

/// Carries out the statements of one file, under the options.
class Reader {
 public:
  Reader(const Source& source, const LoadOptions& options);
  System read();
  /// In language/theory/load_background.cpp.
  BackgroundProblem read_background_problem();
  /// In language/background/load_solution.cpp, like declare_background.
  LoadedBackground read_solved_background();
  DrivenSystem read_driven(const InitialData& data);

 private:
  const Node* parse_option(const std::string& name, const std::optional<std::string>& text, Goal goal);
  void parse_settings();
  void declare_frequency();
  /// `head` is the statement that opens a block, or null for the file.
  void read_problem(System& system, const Statements& statements, const Node* head);
  void declare(const Node& statement);
  void declare_background(const Node& head);
  Binding read_parameter(const Node& statement);
  Binding read_separation(const Node& head);
  Scalar start_value(const Node& node);
  void read_block(const Node& head, System& inner);

  Source source_;
  const LoadOptions& options_;
  Syntax file_;
  Outline outline_;
  Transformation transformation_;
  System system_;
  SyntaxEvaluator evaluator_;
  std::map<const Node*, Binding> meanings_;  // of parameters and separation constants
  std::deque<Syntax> option_texts_;
  std::map<std::string, const Node*> settings_;
  std::map<std::string, const Node*> pinned_;
  Statements read_statements_ = outline_.statements;
  std::shared_ptr<BackgroundNames> background_;
};

}  // namespace qnmasym::inline language
