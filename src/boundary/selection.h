#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "boundary/continuation.h"
#include "boundary/dominance.h"

namespace qnmasym::inline boundary {

/// Whether a local solution is a wave, and which way it crosses the boundary of the region.
enum class Wave : std::uint8_t { none, leaving, entering };

/// Some of the local solutions at one frequency.
struct Kept {
  BranchSet set;
  std::vector<std::vector<int>> columns;  // for each branch
};
using KeptPtr = std::shared_ptr<const Kept>;

/// These solutions, with their contrasts to the others.
Kept with_members(const BoundaryAlgebra& side, BranchSet set, const std::vector<Member>& members);

/// Applies the condition at one boundary.
class Selection {
 public:
  /// A local solution at large Im omega.
  struct Solution {
    Member member;
    Wave wave = Wave::none;
    int wave_level = 0;  // the index of the rate that makes it a wave
    bool kept = false;
  };

  /// `scale` is a typical frequency, and `usual` has typical values of the other arguments.
  Selection(const BoundaryAlgebra& side, const Evaluator& evaluate, const Arguments& usual, double scale);

  /// Why the condition selects nothing; empty if it does.
  const std::string& problem() const { return problem_; }
  /// The smallest first. Their branches are those of high(), higher() and summit().
  const std::vector<Solution>& solutions() const { return solutions_; }
  const BranchSet& high() const { return high_; }
  const BranchSet& higher() const { return higher_; }
  const BranchSet& summit() const { return summit_; }
  int kept_count() const;
  /// Whether solutions of a family are kept at some frequency.
  bool may_keep(int family) const;
  /// Whether at() is the same at all frequencies. Its rates are then those of high().
  bool is_fixed() const { return fixed_ != nullptr; }

  /// Continued straight from the frequency `from` of the principal sheet. Null if that lies on a cut.
  KeptPtr at(const Arguments& arguments, Complex from) const;
  const std::vector<Complex>& branch_points() const { return branch_points_; }
  /// Where the kept solutions may jump. A cut that is not straight is not found, and stops a count that meets
  /// it.
  std::vector<Cut> cuts() const;

 private:
  /// Continues the kept solutions from high_ over the plane cut from branch_points_.
  void open_sheet(const BranchSet& high);
  /// Whether a kept and a dropped exponential part meet there. Two kept ones may meet without a cut.
  bool swaps_at(Complex omega) const;
  void classify();
  std::string choose();
  std::string judge_waves() const;
  std::optional<Kept> chosen_at(const Arguments& arguments) const;
  bool jumps_between(Complex a, Complex b) const;
  void add_rays(Complex origin, const std::vector<Complex>& origins, std::vector<Cut>& cuts) const;

  const BoundaryAlgebra& side_;
  const Evaluator& evaluate_;
  double scale_;
  bool pointwise_;  // the choice is made at each frequency afresh, and not continued from large Im omega
  std::vector<Complex> branch_points_;
  std::optional<Continuation> sheet_;
  BranchSet high_, higher_, summit_;
  std::vector<Solution> solutions_;
  std::vector<std::vector<int>> kept_columns_;
  KeptPtr fixed_;  // if the choice is the same at all frequencies
  std::string problem_;
};

}  // namespace qnmasym::inline boundary
