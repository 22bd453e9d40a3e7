#pragma once

#include <array>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "theory/action_tape.h"

namespace qnmasym::inline theory {

/// The components in the frame of Direction, with the last index running fastest.
class Tensor {
 public:
  using Indices = std::span<const int>;

  Tensor(Component scalar = {}) : components_{scalar} {}
  /// Throws InputError if the rank is over the limit.
  Tensor(int rank, const std::function<Component(Indices)>& component);

  int rank() const { return rank_; }
  Component operator[](Indices indices) const;
  template <class... Index>
  Component operator()(Index... indices) const {
    return (*this)[std::array<int, sizeof...(Index)>{indices...}];
  }

 private:
  int rank_ = 0;
  std::vector<Component> components_;
};

/// A tensor with a name for each index.
struct Indexed {
  Tensor tensor;
  std::vector<std::string> indices = {};
};

/// The product, summed over the indices that both have. It has the other indices of a, and then those of b.
Indexed contract(ActionTape& tape, const Indexed& a, const Indexed& b);
/// The tensor with its indices in another order.
Tensor in_order(const Indexed& indexed, const std::vector<std::string>& indices);
Tensor tensor_sum(ActionTape& tape, const std::vector<Tensor>& terms);
Tensor scaled(ActionTape& tape, const Tensor& tensor, Component factor);

}  // namespace qnmasym::inline theory
