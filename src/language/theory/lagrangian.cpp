#include "language/theory/lagrangian.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <ginac/inifcns.h>
#include <ginac/operators.h>
#include <ginac/power.h>

#include <algorithm>
#include <limits>
#include <sstream>
#include <tuple>

#include "language/syntax/suggestion.h"

namespace qnmasym::inline language {
namespace {

using Labels = std::vector<std::string>;

const std::map<std::string, std::function<Tensor(Geometry&)>>& geometric_tensors() {
  static const std::map<std::string, std::function<Tensor(Geometry&)>> all{
      {"R", &Geometry::ricci_scalar},    {"Ricci", &Geometry::ricci}, {"Riemann", &Geometry::riemann},
      {"Einstein", &Geometry::einstein}, {"g", &Geometry::metric},    {"epsilon", &Geometry::levi_civita}};
  return all;
}

const std::map<std::string, std::function<Expression(const Expression&)>>& functions_of_fields() {
  using X = const Expression&;
  static const std::map<std::string, std::function<Expression(X)>> all{{"exp", [](X x) { return GiNaC::exp(x); }},
                                                                       {"log", [](X x) { return GiNaC::log(x); }},
                                                                       {"sin", [](X x) { return GiNaC::sin(x); }},
                                                                       {"cos", [](X x) { return GiNaC::cos(x); }},
                                                                       {"tan", [](X x) { return GiNaC::tan(x); }},
                                                                       {"cot", [](X x) { return GiNaC::cos(x) / GiNaC::sin(x); }},
                                                                       {"sec", [](X x) { return 1 / GiNaC::cos(x); }},
                                                                       {"csc", [](X x) { return 1 / GiNaC::sin(x); }},
                                                                       {"sinh", [](X x) { return GiNaC::sinh(x); }},
                                                                       {"cosh", [](X x) { return GiNaC::cosh(x); }},
                                                                       {"tanh", [](X x) { return GiNaC::tanh(x); }},
                                                                       {"coth", [](X x) { return 1 / GiNaC::tanh(x); }},
                                                                       {"sech", [](X x) { return 1 / GiNaC::cosh(x); }},
                                                                       {"csch", [](X x) { return 1 / GiNaC::sinh(x); }},
                                                                       {"asin", [](X x) { return GiNaC::asin(x); }},
                                                                       {"acos", [](X x) { return GiNaC::acos(x); }},
                                                                       {"atan", [](X x) { return GiNaC::atan(x); }},
                                                                       {"asinh", [](X x) { return GiNaC::asinh(x); }},
                                                                       {"atanh", [](X x) { return GiNaC::atanh(x); }}};
  return all;
}

Labels indices_of(const Node& name) {
  Labels indices;
  const size_t open = name.text.find('[');
  if (open == std::string::npos) return indices;
  std::istringstream list(name.text.substr(open + 1, name.text.size() - open - 2));
  for (std::string index; std::getline(list, index, ',');) indices.push_back(index);
  return indices;
}

std::string free_indices_text(const Labels& indices) {
  if (indices.empty()) return "no free index";
  return fmt::format("the free {} {}", indices.size() == 1 ? "index" : "indices", fmt::join(indices, ", "));
}

void refuse_third_use(const Labels& indices, const Node& where) {
  for (const std::string& index : indices) {
    if (std::ranges::count(indices, index) > 2)
      where.place.fail(fmt::format("the index {} stands more than twice in one product", quoted(index)));
  }
}

}  // namespace

std::string tensor_stem(const Node& name) { return name.text.substr(0, name.text.find('[')); }

bool holds_tensor(const Node& node, const std::set<std::string>& stems, const Scope& scope) {
  if (node.kind == Kind::name) {
    const std::string stem = tensor_stem(node);
    return stem != node.text || stems.contains(stem) ||
           (geometric_tensors().contains(stem) && scope.find(stem) == nullptr);
  }
  return std::ranges::any_of(node.children,
                             [&](const Node* child) { return holds_tensor(*child, stems, scope); });
}

LagrangianReader::LagrangianReader(Action& action, const std::vector<std::string>& fields, const Scope& scope,
                                   std::function<Scalar(const Node&)> constant)
    : action_(action), scope_(scope), constant_(std::move(constant)), stems_(fields.begin(), fields.end()) {
  for (size_t k = 0; k < fields.size(); ++k) tensors_[fields[k]] = action.fields()[k];
  // A declared name such as R or g is a tensor here too, so that its use is refused.
  for (const auto& entry : geometric_tensors()) stems_.insert(entry.first);
}

void LagrangianReader::define(const Node& shorthand) {
  const Node& name = shorthand[0];
  if (name.kind != Kind::name)
    name.place.fail("a shorthand that holds a field takes indices, and no argument");
  const std::string stem = tensor_stem(name);
  if (stems_.contains(stem) || scope_.find(stem) != nullptr)
    name.place.fail(quoted(stem) + " has a meaning already");
  const Indexed value = evaluate(shorthand[1]);
  const Labels indices = indices_of(name);
  if (!std::ranges::is_permutation(indices, value.indices)) {
    name.place.fail(fmt::format("the name has {}, but its value has {}", free_indices_text(indices),
                                free_indices_text(value.indices)));
  }
  stems_.insert(stem);
  tensors_[stem] = {in_order(value, indices)};
}

Component LagrangianReader::scalar(const Node& node) {
  const Indexed value = evaluate(node);
  if (!value.indices.empty())
    node.place.fail("a scalar is needed here, but this has " + free_indices_text(value.indices));
  return value.tensor();
}

Indexed LagrangianReader::evaluate(const Node& node) {
  return located(node, [&] {
    if (holds_tensor(node, stems_, scope_)) return dispatch(node);
    return Indexed{action_.tape().constant(action_.functions().known(constant_(node)))};
  });
}

Indexed LagrangianReader::dispatch(const Node& node) {
  ActionTape& tape = action_.tape();
  switch (node.kind) {
    case Kind::name:
      return tensor(node);
    case Kind::sum:
    case Kind::group:
      return sum(node);
    case Kind::negation: {
      const Indexed operand = evaluate(node[0]);
      return {scaled(tape, operand.tensor, -tape.one()), operand.indices};
    }
    case Kind::product:
      return product(node.children);
    case Kind::reciprocal:
      return {raised(scalar(node[0]), -1)};
    case Kind::square_root:
      return {raised(scalar(node[0]), Rational(1, 2))};
    case Kind::power:
      return power(node);
    case Kind::call:
      return {function(node)};
    case Kind::application:
      node.place.fail("a field takes no argument in a Lagrangian; write * for a product");
    default:
      node.place.fail("in a Lagrangian a derivative of a field is written with an index, as in phi[a]");
  }
}

std::vector<Tensor>& LagrangianReader::derivatives_of(const Node& name) {
  const std::string stem = tensor_stem(name);
  const auto geometric = geometric_tensors().find(stem);
  if (geometric != geometric_tensors().end() && scope_.find(stem) != nullptr) {
    name.place.fail(fmt::format(
        "{} is a tensor in a Lagrangian, and the file also declares it; give the declared one another name",
        quoted(stem)));
  }
  if (const auto found = tensors_.find(stem); found != tensors_.end()) return found->second;
  if (geometric != geometric_tensors().end()) return tensors_[stem] = {geometric->second(action_.geometry())};
  name.place.fail(fmt::format("{} takes no indices, as it is no field and no tensor{}", quoted(stem),
                              suggestion(stem, Labels(stems_.begin(), stems_.end()))));
}

Indexed LagrangianReader::tensor(const Node& name) {
  std::vector<Tensor>& derivatives = derivatives_of(name);
  const Labels indices = indices_of(name);
  const int rank = derivatives[0].rank(), order = static_cast<int>(indices.size()) - rank;
  if (order < 0) {
    name.place.fail(fmt::format("{} needs {} {} in square brackets", quoted(tensor_stem(name)), rank,
                                rank == 1 ? "index" : "indices"));
  }
  if (tensor_stem(name) == "R" && (order == 2 || order == 4) && indices[0] != indices[1]) {
    name.place.fail(
        fmt::format("this is ambiguous: write {0}[{1}] for the tensor, or 'let S = R' and S[{1}] for "
                    "derivatives of the scalar",
                    order == 2 ? "Ricci" : "Riemann", fmt::join(indices, ", ")));
  }
  if (std::ranges::count(indices, "t") != 0)
    name.place.fail("t is a coordinate, and an index stands for all four; name it otherwise");
  refuse_third_use(indices, name);
  while (std::ssize(derivatives) <= order)
    derivatives.push_back(action_.geometry().derivative(derivatives.back()));
  return action_.geometry().traced({derivatives[order], indices});
}

Indexed LagrangianReader::sum(const Node& node) {
  const Indexed first = evaluate(node[0]);
  std::vector<Tensor> terms{first.tensor};
  for (const Node* child : std::span(node.children).subspan(1)) {
    const Indexed term = evaluate(*child);
    if (!std::ranges::is_permutation(term.indices, first.indices)) {
      child->place.fail(fmt::format("this term has {}, but the first of its sum has {}",
                                    free_indices_text(term.indices), free_indices_text(first.indices)));
    }
    terms.push_back(in_order(term, first.indices));
  }
  return {tensor_sum(action_.tape(), terms), first.indices};
}

/// An index that is contracted inside a bracket is local to it.
Indexed LagrangianReader::product(const std::vector<const Node*>& factors) {
  std::vector<Indexed> rest;
  Labels written;
  Component coefficient = action_.tape().one();
  for (const Node* factor : factors) {
    Indexed value = evaluate(*factor);
    const Node& bare = factor->kind == Kind::negation ? (*factor)[0] : *factor;
    std::ranges::copy(bare.kind == Kind::name ? indices_of(bare) : value.indices,
                      std::back_inserter(written));
    refuse_third_use(written, *factor);
    if (value.indices.empty()) {
      coefficient = action_.tape().product(coefficient, value.tensor());
    } else {
      rest.push_back(std::move(value));
    }
  }
  // The pair that leaves the fewest indices goes first.
  while (rest.size() > 1) {
    std::tuple<long, size_t, size_t> best{std::numeric_limits<long>::max(), 0, 0};
    for (size_t j = 0; j < rest.size(); ++j) {
      for (size_t k = 0; k < j; ++k) {
        long rank = std::ssize(rest[j].indices) + std::ssize(rest[k].indices);
        for (const std::string& index : rest[j].indices)
          rank -= 2 * std::ranges::count(rest[k].indices, index);
        best = std::min(best, {rank, k, j});
      }
    }
    const auto [rank, first, second] = best;
    rest[first] = action_.geometry().product(rest[first], rest[second]);
    rest.erase(rest.begin() + static_cast<long>(second));
  }
  if (rest.empty()) return {coefficient};
  return {scaled(action_.tape(), rest[0].tensor, coefficient), rest[0].indices};
}

Indexed LagrangianReader::power(const Node& node) {
  ActionTape& tape = action_.tape();
  if (holds_tensor(node[1], stems_, scope_)) {
    const Component logarithm = tape.apply(functions_of_fields().at("log"), scalar(node[0]));
    return {tape.apply(functions_of_fields().at("exp"), tape.product(logarithm, scalar(node[1])))};
  }
  const Scalar exponent = constant_(node[1]);
  if (exponent != 2) return {raised(scalar(node[0]), exponent)};
  const Indexed base = evaluate(node[0]);
  return action_.geometry().product(base, base);
}

/// Low powers are multiplied out, so that the higher derivatives of a Galileon cancel before they are taken.
Component LagrangianReader::raised(Component base, const Scalar& exponent) {
  constexpr int highest_multiplied = 4;
  ActionTape& tape = action_.tape();
  if (exponent.is_integer() && exponent.rational() >= 0 && exponent.rational() <= highest_multiplied) {
    Component result = tape.one();
    for (long k = 0; k < exponent.rational().to_long(); ++k) result = tape.product(result, base);
    return result;
  }
  const Expression power = action_.functions().known(exponent);
  return tape.apply([&](const Expression& x) { return GiNaC::pow(x, power); }, base);
}

Component LagrangianReader::function(const Node& call) {
  const auto found = functions_of_fields().find(call.text);
  if (found == functions_of_fields().end() || call.children.size() != 1) {
    Labels names{"sqrt"};
    for (const auto& entry : functions_of_fields()) names.push_back(entry.first);
    call.place.fail(fmt::format("a field can stand in powers and in {}; its derivative is written phi[a]",
                                fmt::join(names, ", ")));
  }
  return action_.tape().apply(found->second, scalar(call[0]));
}

}  // namespace qnmasym::inline language
