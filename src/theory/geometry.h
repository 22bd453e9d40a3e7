#pragma once

#include <optional>

#include "theory/tensor.h"

namespace qnmasym::inline theory {

/// ds^2 = -A dt^2 + 2 W dt dr + (S - W^2)/A dr^2 + C dOmega^2. In these terms the inverse and the volume
/// element are polynomials in the functions and their powers.
struct MetricFunctions {
  Expression A, W, S, C;
};

/// The tensors of a perturbed metric, with lower indices. The signs are those of Misner, Thorne and Wheeler.
class Geometry {
 public:
  /// `variation` is symmetric, and zero if the metric is fixed.
  Geometry(ActionTape& tape, const MetricFunctions& background, const Tensor& variation);

  const Tensor& metric() const { return metric_; }
  /// sqrt(-g), over that of the unit sphere.
  Component volume() const { return volume_; }
  /// epsilon_{t r theta phi} = sqrt(-g)
  Tensor levi_civita();
  const Tensor& riemann();
  const Tensor& ricci();
  Component ricci_scalar();
  Tensor einstein();

  /// The covariant derivative, whose index comes last.
  Tensor derivative(const Tensor& tensor);
  /// The product, with the indices that both have contracted by the metric.
  Indexed product(const Indexed& a, Indexed b);
  /// Contracts each pair of indices of one name.
  Indexed traced(Indexed indexed);

 private:
  Component riemann_component(int a, int b, int c, int d);

  ActionTape& tape_;
  Tensor metric_, inverse_;
  Component volume_;
  /// The connection less that of the flat plane times the unit sphere, with its first index down and up.
  Tensor lowered_connection_, connection_;
  std::optional<Tensor> riemann_, ricci_;
};

}  // namespace qnmasym::inline theory
