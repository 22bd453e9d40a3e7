#pragma once

#include <optional>
#include <string>
#include <vector>

#include "modes/sheet.h"
#include "modes/sizes.h"

namespace qnmasym::inline modes {

/// The local solutions that a boundary condition keeps, at one frequency.
struct Kept {
  Track track;
  std::vector<std::vector<int>> columns;  // for each branch
};

/// Applies the condition at one boundary.
class Selection {
 public:
  /// A local solution at large Im omega.
  struct Solution {
    Member member;
    LocalSolution::Wave wave = LocalSolution::Wave::none;
    int wave_level = 0;  // the index of the rate that makes it a wave
    bool kept = false;
  };

  /// `scale` is a typical frequency.
  Selection(const Side& side, const Evaluator& evaluate, double scale);

  /// Why the condition selects nothing; empty if it does.
  const std::string& problem() const { return problem_; }
  /// The smallest first. Their branches are those of high(), higher() and summit().
  const std::vector<Solution>& solutions() const { return solutions_; }
  const Track& high() const { return high_; }
  const Track& higher() const { return higher_; }
  const Track& summit() const { return summit_; }
  int kept_count() const;
  /// Whether solutions of a family are kept at some frequency.
  bool may_keep(int family) const;

  /// None on a cut.
  std::optional<Kept> at(Complex omega) const;
  const std::vector<Complex>& branch_points() const { return branch_points_; }
  /// Where the kept solutions jump.
  std::vector<Rectangle> cuts() const;

 private:
  /// Continues the kept solutions from high_ over the plane cut from branch_points_.
  void open_sheet(const Track& high);
  /// Whether a kept and a dropped exponential part meet there. Two kept ones may meet without a cut.
  bool swaps_at(Complex omega) const;
  void classify();
  std::string choose();
  std::string judge_waves() const;
  Kept with_members(Track track, const std::vector<Member>& members) const;
  std::optional<Kept> smallest_half(Complex omega) const;
  bool jumps_across(Complex omega, Complex direction) const;

  const Side& side_;
  const Evaluator& evaluate_;
  double scale_;
  std::vector<Complex> branch_points_;
  std::optional<Sheet> sheet_;
  Track high_, higher_, summit_;
  std::vector<Solution> solutions_;
  std::vector<std::vector<int>> kept_columns_;
  std::string problem_;
};

}  // namespace qnmasym::inline modes
