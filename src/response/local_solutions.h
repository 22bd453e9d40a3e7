#pragma once

#include <optional>
#include <span>
#include <vector>

#include "modes/problem/numeric_problem.h"

namespace qnmasym::inline response {

/// The formal solutions of one boundary at one frequency, so near to it that they show their limits. They
/// have the scale that KeptSpace gives them. A row acts on (Y, 1). Faults are thrown as ComputeError.
class LocalSolutions {
 public:
  /// `room` is a distance xi from the boundary, or 1/|r| at infinity, within which nothing is singular. The
  /// results have the bits of the batch. The problem and the set must outlive it.
  LocalSolutions(const NumericProblem& problem, int side, Batch<Big> batch, const BranchSet& set,
                 double room);

  /// Y at a distance.
  std::vector<Big> at(Member member, const Big& xi) const;
  /// That of the row's terms in Y for a solution, or without one that of its last entry. None if there is
  /// none.
  std::optional<Big> limit(const std::vector<Scalar>& row, std::optional<Member> member) const;
  /// The row has a leading term in the first `kept` of the members. This is the coefficient of that term in
  /// each.
  std::vector<Big> amplitudes(const std::vector<Scalar>& row, std::span<const Member> members,
                              size_t kept) const;

  /// By variation of constants, a source adds an integral to the coefficient of each solution. This has the
  /// logarithm of the factor by which each grows over a fixed stretch towards the boundary, or none if it is
  /// zero. `matrix` acts on (Y, 1), and the members are a basis.
  std::vector<std::optional<Big>> growth_of_integrals(const Matrix& matrix,
                                                      std::span<const Member> members) const;
  /// The same of a row.
  std::optional<Big> growth_of(const std::vector<Scalar>& row, Member member) const;
  /// Whether such a growth is a decay.
  bool decays(const Big& growth) const;

 private:
  /// A solution is exp(exponent) y, and y is a series in powers and logarithms.
  struct Sample {
    std::vector<Big> y;
    Big exponent;
  };
  /// The value of a row is exp(exponent) value.
  struct Term {
    Big value, exponent;
  };
  /// A row starts with coefficient t^power, or if there is no coefficient with about that power.
  struct Start {
    long power;
    std::optional<Big> coefficient;
  };

  const LocalFamily& family_of(Member member) const {
    return side_.families[set_.branches[member.branch].family];
  }
  Big distance(long depth) const { return ldexp(Big(room_), -depth); }
  Valuation values_at(const Big& xi) const;
  Sample sample(Member member, const Big& xi, const Big& log_xi, long bits) const;
  /// At the distance room 2^-depth, with as many bits as cancel.
  Term term(const std::vector<Scalar>& row, std::optional<Member> member, long depth) const;
  std::array<long, 2> depths_for_limits(std::optional<Member> member) const;
  std::array<long, 2> depths_for_growth() const;
  std::optional<Start> start_of(const std::vector<Scalar>& row, Member member) const;
  /// That of xi^power without a logarithm, in a row that starts with xi^first.
  Big later_coefficient(const std::vector<Scalar>& row, Member member, long first, long power) const;
  std::vector<std::optional<Big>> log_integrals(const Matrix& matrix, std::span<const Member> members,
                                                long depth) const;

  const NumericProblem& problem_;
  const BoundaryAlgebra& side_;
  Batch<Big> batch_;
  const BranchSet& set_;
  double room_;
};

}  // namespace qnmasym::inline response
