#pragma once

#include <optional>

#include "language/semantics/load.h"
#include "modes/solver.h"
#include "report/rows/columns.h"
#include "scattering/mode_quantities.h"
#include "sweep/grid.h"

namespace qnmasym::inline sweep {

/// The mode problems of one file at any values of the swept parameters. The symbolic work is done once where
/// it can be, and afresh at each point where its assumptions fail.
class ProblemFamily {
 public:
  /// Throws InputError if the file is faulty whatever the values.
  ProblemFamily(Source source, std::vector<Setting> settings, const Grid& grid,
                QuantityRequest quantities = {});

  /// For what all points share: the names and the notes.
  const System& system() const { return *system_; }
  /// Throws if there is no problem at the point.
  ModeProblem at(const SweepPoint& point) const;
  /// Gives the modes of the problem at a point the quantities that were asked for.
  void add_quantities(const SweepPoint& point, const ModeProblem& problem, Digits digits,
                      Spectrum& spectrum) const;
  /// All parameters at a point, in the order of the file.
  Cells values(const SweepPoint& point) const;
  /// The same without reading the file again: empty where a value might follow from a swept one.
  Cells evident_values(const SweepPoint& point) const;

 private:
  std::vector<Setting> settings_at(const SweepPoint& point) const;
  System load(const SweepPoint& point, bool symbolic) const;
  SweepPoint load_sample(const Grid& grid);
  void prepare_symbolically(const SweepPoint& sample, long points);

  Source source_;
  std::vector<Setting> settings_;
  std::vector<std::string> names_;
  QuantityRequest quantities_;
  std::optional<System> system_;
  bool independent_ = false;  // no other parameter's value depends on a swept one
  std::optional<ModeSolver> solver_;
};

}  // namespace qnmasym::inline sweep
