#include "theory/geometry.h"

#include <ginac/numeric.h>
#include <ginac/operators.h>
#include <ginac/power.h>

#include <algorithm>

namespace qnmasym::inline theory {
namespace {

/// A symmetric tensor that rotations leave alone.
Tensor invariant_tensor(ActionTape& tape, const Expression& tt, const Expression& tr, const Expression& rr,
                        const Expression& sphere) {
  const std::array plane{tape.constant(tt), tape.constant(tr), tape.constant(rr)};
  const Component angular = tape.constant(sphere);
  return {2, [&](Tensor::Indices i) {
            if (i[0] <= along_r && i[1] <= along_r) return plane[i[0] + i[1]];
            return i[0] + i[1] == along_m + along_m_bar ? angular : Component();
          }};
}

/// One entry for both of each pair of components that are equal.
Tensor from_upper_triangle(const Tensor& tensor) {
  return {2, [&](Tensor::Indices i) { return tensor(std::min(i[0], i[1]), std::max(i[0], i[1])); }};
}

}  // namespace

Geometry::Geometry(ActionTape& tape, const MetricFunctions& background, const Tensor& variation)
    : tape_(tape) {
  const auto& [A, W, S, C] = background;
  const Expression rr = (S - W * W) / A;
  metric_ = tensor_sum(tape, {invariant_tensor(tape, -A, W, rr, C), variation});

  // With G the background's inverse and M = G h: the inverse is G - M G + M M G, and the volume element is
  // multiplied by 1 + tr(M)/2 + tr(M)^2/8 - tr(M M)/4.
  const Tensor inverse = invariant_tensor(tape, -rr / S, W / S, A / S, 1 / C);
  const auto times = [&](const Tensor& a, const Tensor& b) {
    return contract(tape, {a, {"a", "b"}}, {b, {"b", "c"}}).tensor;
  };
  const auto trace = [&](const Tensor& a, const Tensor& b) {
    return contract(tape, {a, {"a", "b"}}, {b, {"b", "a"}}).tensor();
  };
  const auto part = [&](int denominator) { return tape.constant(GiNaC::numeric(1, denominator)); };
  const Tensor mixed = times(inverse, variation), raised = from_upper_triangle(times(mixed, inverse));
  inverse_ = from_upper_triangle(
      tensor_sum(tape, {inverse, scaled(tape, raised, -tape.one()), times(mixed, raised)}));
  const Component expansion = trace(inverse, variation), half = part(2);
  volume_ =
      tape.product(tape.constant(GiNaC::sqrt(S) * C), tape.sum({{tape.one(), tape.one()},
                                                                {half, expansion},
                                                                {part(8), tape.product(expansion, expansion)},
                                                                {part(-4), trace(raised, variation)}}));

  lowered_connection_ = Tensor(3, [&](Tensor::Indices i) {
    return tape.sum({{half, tape.derivative(metric_(i[0], i[1]), i[2])},
                     {half, tape.derivative(metric_(i[0], i[2]), i[1])},
                     {-half, tape.derivative(metric_(i[1], i[2]), i[0])}});
  });
  connection_ = contract(tape, {inverse_, {"a", "e"}}, {lowered_connection_, {"e", "b", "c"}}).tensor;
}

Tensor Geometry::levi_civita() {
  // The sphere's own is -I on m and its conjugate.
  const Component value = tape_.product(tape_.constant(-GiNaC::I), volume_);
  return {4, [&](Tensor::Indices i) {
            Component signed_value = value;
            for (int j = 0; j < 4; ++j) {
              for (int k = 0; k < j; ++k) {
                if (i[k] == i[j]) return Component();
                if (i[k] > i[j]) signed_value = -signed_value;
              }
            }
            return signed_value;
          }};
}

Component Geometry::riemann_component(int a, int b, int c, int d) {
  const Component one = tape_.one();
  ActionTape::Products terms{{one, tape_.derivative(lowered_connection_(a, d, b), c)},
                             {-one, tape_.derivative(lowered_connection_(a, c, b), d)}};
  for (int e = 0; e < 4; ++e) {
    terms.emplace_back(lowered_connection_(e, d, a), connection_(e, c, b));
    terms.emplace_back(-lowered_connection_(e, c, a), connection_(e, d, b));
  }
  // The curvature of the unit sphere.
  if (c == along_m && d == along_m_bar && b >= along_m)
    terms.emplace_back(b == along_m ? one : -one, metric_(a, b));
  return tape_.sum(terms);
}

const Tensor& Geometry::riemann() {
  if (riemann_) return *riemann_;
  return riemann_.emplace(4, [&](Tensor::Indices i) {
    if (i[0] == i[1] || i[2] == i[3]) return Component();
    std::pair<int, int> first = std::minmax(i[0], i[1]), second = std::minmax(i[2], i[3]);
    if (second < first) std::swap(first, second);
    const Component value = riemann_component(first.first, first.second, second.first, second.second);
    return (i[0] < i[1]) == (i[2] < i[3]) ? value : -value;
  });
}

const Tensor& Geometry::ricci() {
  if (!ricci_) ricci_ = traced({riemann(), {"a", "b", "a", "d"}}).tensor;
  return *ricci_;
}

Component Geometry::ricci_scalar() { return traced({ricci(), {"a", "a"}}).tensor(); }

Tensor Geometry::einstein() {
  const Component half = tape_.product(tape_.constant(GiNaC::numeric(1, 2)), ricci_scalar());
  return tensor_sum(tape_, {ricci(), scaled(tape_, metric_, -half)});
}

Tensor Geometry::derivative(const Tensor& tensor) {
  return {tensor.rank() + 1, [&](Tensor::Indices i) {
            const int direction = i.back();
            std::vector<int> own(i.begin(), i.end() - 1);
            ActionTape::Products terms{{tape_.one(), tape_.derivative(tensor[own], direction)}};
            for (size_t k = 0; k < own.size(); ++k) {
              for (own[k] = 0; own[k] < 4; ++own[k])
                terms.emplace_back(-connection_(own[k], direction, i[k]), tensor[own]);
              own[k] = i[k];
            }
            return tape_.sum(terms);
          }};
}

Indexed Geometry::product(const Indexed& a, Indexed b) {
  for (const std::string& index : a.indices) {
    const auto found = std::ranges::find(b.indices, index);
    if (found == b.indices.end()) continue;
    found->clear();
    b = contract(tape_, b, {inverse_, {"", index}});
  }
  return contract(tape_, a, b);
}

Indexed Geometry::traced(Indexed indexed) {
  for (auto first = indexed.indices.begin(); first != indexed.indices.end(); ++first) {
    const auto second = std::find(first + 1, indexed.indices.end(), *first);
    if (second == indexed.indices.end()) continue;
    second->clear();
    return traced(contract(tape_, indexed, {inverse_, {*first, ""}}));
  }
  return indexed;
}

}  // namespace qnmasym::inline theory
