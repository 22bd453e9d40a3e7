#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "language/syntax/syntax.h"
#include "system/driven_system.h"

namespace qnmasym::inline language {

/// Collects the sources of a file. In a linear form they are jets of negative unknowns: one stands for the
/// constant 1, and two for each delta function, before and after source() has taken it. Faults are thrown as
/// LocatedError.
class Driving {
 public:
  static constexpr Jet unit{-1, 0};

  /// Sources are read from now on, and not only passed over. `data` holds equations NAME = EXPR.
  void enable(std::array<std::vector<const Node*>, 2> data);
  bool is_enabled() const { return is_enabled_; }
  const std::array<std::vector<const Node*>, 2>& data() const { return data_; }
  void note_source() { has_sources_ = true; }

  /// A derivative of delta(r - position), outside source().
  Jet bare_delta(const Scalar& position, int order);
  static bool is_bare(Jet jet) { return jet.unknown < 0 && jet.unknown % 2 == 0; }
  static Jet within_source(Jet jet) { return {jet.unknown - (is_bare(jet) ? 1 : 0), jet.order}; }
  /// Takes the sources out of the terms.
  Distribution extract(Combination& terms) const;

  /// Notes an equation or a condition of the piece that is being read, and returns it without its sources.
  Combination add_equation(const Node& statement, Combination terms, bool may_have_source);
  /// The source of a condition that was noted.
  Scalar take_value(const Node& statement);
  void add_match(DrivenMatch match) { matches_.push_back(std::move(match)); }
  /// Notes what is differentiated within a source.
  void add_continuous(const Node& operand, const Scalar& value) {
    continuous_[operand.place.str()].push_back(value);
  }
  /// Completes a piece with the equations of the system, which has been brought to first order.
  void add_piece(DrivenPiece piece, const System& system);
  /// Returns its index. The terms are in the unknowns of that piece.
  long observe(Observable observable, const Combination& terms, size_t piece);

  /// Where sources are passed over: takes out the reports that need them, with a note.
  void leave_out(System& system) const;
  DrivenSystem result(System system) const;

 private:
  struct Noted {
    const Node* statement;
    DrivenEquation equation;
  };

  Distribution take_source(const Node& statement);

  bool is_enabled_ = false, has_sources_ = false;
  long passed_over_ = 0;  // observables
  std::array<std::vector<const Node*>, 2> data_;
  std::vector<Scalar> positions_;
  std::vector<Noted> noted_;
  std::vector<DrivenPiece> pieces_;
  std::map<std::string, std::vector<Scalar>> continuous_;
  std::vector<DrivenMatch> matches_;
  std::vector<Observable> observables_;
};

}  // namespace qnmasym::inline language
