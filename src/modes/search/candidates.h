#pragma once

#include <array>
#include <string>
#include <vector>

#include "modes/problem/numeric_problem.h"
#include "modes/spectrum.h"
#include "roots/locate.h"

namespace qnmasym::inline modes {

/// The eigenvalues of the spectral stage at two resolutions. They propose modes, and never confirm one.
class Candidates {
 public:
  Candidates(const NumericProblem& problem, int resolution, int threads);

  /// Those on which the resolutions agree, least damped first.
  std::vector<Complex> converged() const;
  /// Adds the eigenvalues to a spectrum, each with what became of it. `zeros` are all that were located.
  void judge(const std::vector<Zero>& zeros, Spectrum& spectrum) const;

 private:
  bool is_converged(int level, Complex omega) const;

  double scale_;
  std::array<int, 2> resolutions_;
  std::array<std::vector<Complex>, 2> eigenvalues_;
  std::string obstacle_;
};

}  // namespace qnmasym::inline modes
