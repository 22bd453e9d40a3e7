#pragma once

#include <array>
#include <deque>
#include <optional>
#include <vector>

#include "response/affine_system.h"
#include "response/leg.h"

namespace qnmasym::inline response {

/// A matrix that is free of the variable, as a function of the arguments.
class CompiledMatrix {
 public:
  CompiledMatrix(const Matrix& matrix, const std::vector<Symbol>& arguments);

  template <class T>
  Dense<T> operator()(const Evaluator& evaluate, const Batch<T>& batch) const {
    Dense<T> matrix(rows_, 0);
    matrix.entries = evaluate(entries_, batch);
    return matrix;
  }

 private:
  int rows_;
  Formulas entries_;
};

/// All that lies between the boundaries of a driven system, compiled. Its parts refer to each other, so it
/// does not move.
struct Medium {
  /// What a break does to (Y, 1).
  struct Junction {
    std::optional<CompiledMatrix> jump{};
    std::optional<std::array<CompiledMatrix, 2>> match{};  // as in Match
    bool is_driven = false;  // whether the free problem cannot pass it by itself
  };

  /// The free problem must outlive it. Throws ComputeError.
  Medium(AffineSystem affine, const FreeProblem& free_problem);
  Medium(const Medium&) = delete;
  Medium& operator=(const Medium&) = delete;
  ~Medium() = default;

  /// The index of the lower boundary, or of the upper one.
  int side(bool lower) const { return free.side(0).lower == lower ? 0 : 1; }

  const FreeProblem& free;
  System system;
  std::vector<Reading> readings;
  Evaluator evaluate{Valuation()};
  std::deque<Leg> legs;            // rising, two to a piece
  std::deque<Junction> junctions;  // one to a break
  /// The conditions of a boundary at which nothing is singular.
  std::array<std::optional<CompiledMatrix>, 2> walls;
  /// Of the readings that are no amplitude, and no limit at another boundary.
  std::deque<std::optional<CompiledMatrix>> rows;
};

/// Whether the sources hold a function of the frequency that the free problem does not know, as exp(I omega
/// r) is. The system must then be read again at each frequency.
bool needs_value_of_frequency(const AffineSystem& affine, const FreeProblem& free);

/// Whether a source reaches a boundary, so that all local solutions there may be needed.
Wanted wanted_by(const AffineSystem& affine);

}  // namespace qnmasym::inline response
