#include "algebra/field/residue.h"

#include <flint/nmod_poly.h>
#include <flint/nmod_poly_factor.h>
#include <flint/ulong_extras.h>

#include <algorithm>
#include <optional>

namespace qnmasym::inline algebra {
namespace {

/// A homomorphism from a tower's polynomial elements to the integers modulo a prime, built storey by storey.
/// Each generator goes to a simple root, so the image of a square is a square.
class Residues {
 public:
  /// The prime is 1 modulo 4.
  explicit Residues(ulong prime) : prime_(prime), basis_{1, n_sqrtmod(prime - 1, prime)} {}

  /// Nothing if the prime divides the denominator of a coefficient.
  std::optional<ulong> operator()(const Scalar& polynomial) const {
    const Scalar::Fraction fraction = polynomial.fraction();
    ulong total = 0;
    for (size_t k = 0; k < fraction.coordinates.size(); ++k) {
      if (fraction.coordinates[k].is_zero()) continue;
      const std::vector<ulong> image = fraction.coordinates[k].image(Symbol::scratch(), prime_);
      if (image.size() != 1) return std::nullopt;
      total = (total + image[0] * basis_[k]) % prime_;
    }
    return total;
  }

  /// False if the storey's polynomial has no simple root.
  bool extend_to(const Field& storey) {
    std::vector<ulong> lower;
    for (const Scalar& coefficient : storey.lower_coefficients) {
      const std::optional<ulong> image = (*this)(coefficient);
      if (!image) return false;
      lower.push_back(*image);
    }
    const std::optional<ulong> root = simple_root(lower);
    if (!root) return false;
    for (size_t k = 0; std::ssize(basis_) < storey.dimension; ++k)
      basis_.push_back(basis_[k] * *root % prime_);
    return true;
  }

 private:
  std::optional<ulong> simple_root(const std::vector<ulong>& lower) const {
    nmod_poly_t monic;
    nmod_poly_factor_t roots;
    nmod_poly_init(monic, prime_);
    nmod_poly_factor_init(roots);
    for (slong k = 0; k <= std::ssize(lower); ++k)
      nmod_poly_set_coeff_ui(monic, k, k < std::ssize(lower) ? lower[k] : 1);
    nmod_poly_roots(roots, monic, 1);
    std::optional<ulong> root;
    if (roots->num > 0 && roots->exp[0] == 1) root = (prime_ - nmod_poly_get_coeff_ui(roots->p, 0)) % prime_;
    nmod_poly_factor_clear(roots);
    nmod_poly_clear(monic);
    return root;
  }

  ulong prime_;
  std::vector<ulong> basis_;
};

}  // namespace

bool is_surely_no_square(const Scalar& value, const FieldPtr& field) {
  constexpr int trials = 12;
  const Scalar polynomial = value.numerator() * expanded(value.denominator());  // value times a square
  const std::vector<FieldPtr> tower = storeys(ground_field(), field);
  ulong prime = 1UL << 30;  // products of residues fit a word
  for (int tried = 0, squares = 0; squares < trials && tried < trials * field->dimension; ++tried) {
    do {
      prime = n_nextprime(prime, 1);
    } while (prime % 4 != 1);
    Residues residues(prime);
    if (!std::ranges::all_of(tower, [&](const FieldPtr& storey) { return residues.extend_to(*storey); }))
      continue;
    const std::optional<ulong> image = residues(polynomial);
    if (image && n_jacobi_unsigned(*image, prime) < 0) return true;
    ++squares;
  }
  return false;
}

}  // namespace qnmasym::inline algebra
