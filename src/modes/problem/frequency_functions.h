#pragma once

#include <vector>

#include "boundary/boundary_algebra.h"
#include "ode/error_function.h"

// Terms such as exp(I omega L). To the algebra and the kernels each is one more argument, as a separation
// constant is.
namespace qnmasym::inline modes {

/// The system with its list of them. Throws ComputeError for one that is not an entire function of the
/// frequency, or that holds the variable too.
System with_frequency_functions(System system);

/// Throws ComputeError if the choice among the local solutions would depend on one.
void require_plain_exponents(const BoundaryAlgebra& side);

class FrequencyFunctions {
 public:
  explicit FrequencyFunctions(const System& system);

  /// Appends values that are not special.
  void append_typical(Arguments& arguments) const;

  /// Sets the last arguments from those before them.
  template <class T>
  void fill(Batch<T>& batch, const Evaluator& evaluate) const {
    const T i = Complex(0, 1);
    for (size_t k = 0; k < kinds_.size(); ++k) {
      const T x = evaluate(inner_[k], batch)[0];
      batch.arguments[batch.arguments.size() - kinds_.size() + k] =
          kinds_[k] == Atom::Kind::sin   ? (exp_of(-i * x) - exp_of(i * x)) * i / 2.0
          : kinds_[k] == Atom::Kind::cos ? (exp_of(-i * x) + exp_of(i * x)) / 2.0
          : kinds_[k] == Atom::Kind::erf ? error_function(x)
                                         : exp_of(x);
    }
  }

 private:
  std::vector<Atom::Kind> kinds_;
  std::vector<Formulas> inner_;  // the argument of each, or the logarithm of a power
};

}  // namespace qnmasym::inline modes
