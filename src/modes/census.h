#pragma once

#include <vector>

#include "modes/contour.h"
#include "modes/polish.h"
#include "modes/special_points.h"

namespace qnmasym::inline modes {

/// Finds all zeros of the determinant in a region. The zeros found so far are divided out, so a count gives
/// the number still missing, and its moments say where to look.
class Census {
 public:
  /// `bits` is the precision that the zeros will be refined to.
  Census(const Determinant& determinant, long bits, int threads);

  /// Adds the zeros to which the guesses lead.
  void try_guesses(const std::vector<Guess>& guesses);
  /// How many zeros in the region are still to be found. Throws ComputeError.
  int missing_in(const Region& region);
  /// Returns once the count is met. Throws ComputeError otherwise; what was found stays.
  void complete(const Region& region);

  /// A multiple zero occurs as often as its multiplicity.
  const std::vector<Zero>& zeros() const { return zeros_; }
  SpecialPoints& special_points() { return special_; }

 private:
  void update_deflation();
  /// `known_factors` of the special points were divided out when the zero was found.
  bool add(const std::optional<Zero>& zero, size_t known_factors);
  Contour::Tally tally_of(const Region& region);
  void search(const Region& region);
  /// After a failed count, finds the zeros in those parts of the region that can be counted.
  void salvage(const Region& region, int depth);

  const Determinant& determinant_;
  int threads_;
  SpecialPoints special_;
  Contour contour_;
  Deflation deflation_;
  std::vector<Zero> zeros_;
};

}  // namespace qnmasym::inline modes
