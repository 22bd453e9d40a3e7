#include "response/local_solutions.h"

#include <algorithm>
#include <numbers>

#include "boundary/path/planner.h"
#include "boundary/series/series.h"
#include "support/errors.h"

namespace qnmasym::inline response {
namespace {

using std::numbers::ln2;

constexpr long spare_bits = 40;

Big log_of_big(const Big& z) { return Big(log(z.to_ball())); }
Big exp_of_big(const Big& z) { return Big(exp(z.to_ball())); }
/// log |z|, whatever its size.
double log_modulus(const Big& z) { return z.is_zero() ? -HUGE_VAL : log_of_big(z).to_complex().real(); }

Big value_of(const Scalar& scalar, const Valuation& values) {
  const Ball value = values(scalar);
  if (!value.is_finite()) throw ComputeError("a term has no value beside a boundary");
  return value.contains_zero() ? Big() : Big(value);
}

/// Zero if more than `bits` cancel.
Big sum_above_noise(const std::vector<Big>& terms, long bits) {
  Big sum;
  double largest = -HUGE_VAL;
  for (const Big& term : terms) {
    sum += term;
    largest = std::max(largest, log_modulus(term));
  }
  return log_modulus(sum) >= largest - ln2 * static_cast<double>(bits) ? sum : Big();
}

}  // namespace

LocalSolutions::LocalSolutions(const NumericProblem& problem, int side, Batch<Big> batch,
                               const BranchSet& set, double room)
    : problem_(problem),
      side_(problem.symbolic->sides[side]),
      batch_(std::move(batch)),
      set_(set),
      room_(room) {
  // A divergent series holds only where the exponential parts differ much.
  for (const LocalBranch& a : set.branches) {
    for (const LocalBranch& b : set.branches) {
      const int level = level_of_difference(a, b);
      if (level > 0)
        room_ = std::min(
            room_, std::pow(std::abs(a.rates[level] - b.rates[level]), 1.0 * side_.ramification / level));
    }
  }
}

Valuation LocalSolutions::values_at(const Big& xi) const {
  Valuation values;
  for (size_t k = 0; const Symbol symbol : arguments_of(problem_.system()))
    values.place(symbol, batch_.arguments[k++].to_ball());
  const Big offset = (side_.boundary.point.position ? xi : inverse(xi)) * side_.coordinate.sign;
  values.place(problem_.system().variable, values(side_.coordinate.origin) + offset.to_ball());
  return values;
}

LocalSolutions::Sample LocalSolutions::sample(Member member, const Big& xi, const Big& log_xi,
                                              long bits) const {
  Batch<Big> batch = batch_;
  batch.effort = {bits};
  const LocalFamily& family = family_of(member);
  const PerLane<Big, const LocalBranch*> branch{&set_.branches[member.branch]};
  const double log_unit = std::log(problem_.layout.length) * (side_.boundary.point.position ? 1 : -1);
  const SeriesSum<Big> sum =
      Series<Big>({family, {member.column}, branch, side_.segments[0].methods().remainder()},
                  problem_.evaluate, batch)
          .at({xi, log_xi, log_unit, {most_convergent_terms(bits)}});
  const std::vector<Big> roots = sharpened<Big>(family, branch, problem_.evaluate, batch);
  const std::vector<Big> exponents = problem_.evaluate(family.exponents, batch, std::span<const Big>(roots));
  const Big log_t = log_xi / family.ramification;
  const Big inverse_t = inverse(roots.back() * (family.ramification == 1 ? xi : exp_of_big(log_t)));
  Sample result{sum.solutions.columns.entries,
                horner(std::span(exponents).subspan(1), inverse_t) * inverse_t + exponents[0] * log_t};
  const Big factor = ldexp(exp_of_big(sum.solutions.log_factor - result.exponent), sum.solutions.exponent[0]);
  for (Big& entry : result.y) entry = entry * factor;
  if (!(sum.excess[0] <= 1) ||
      !std::ranges::all_of(result.y, [](const Big& z) { return z.to_ball().is_finite(); }))
    throw ComputeError("the series at a boundary cannot be summed");
  return result;
}

std::vector<Big> LocalSolutions::at(Member member, const Big& xi) const {
  const Effort effort{batch_.effort.precision() + spare_bits};
  const Precision precision(effort.precision());
  Sample own = sample(member, xi, log_of_big(xi), effort.bits);
  for (Big& entry : own.y) entry = entry * exp_of_big(own.exponent);
  return std::move(own.y);
}

LocalSolutions::Term LocalSolutions::term(const std::vector<Scalar>& row, std::optional<Member> member,
                                          long depth) const {
  constexpr int most_doublings = 2;
  const long needed = batch_.effort.bits + spare_bits + depth;
  for (long doublings = 0, bits = needed + depth + spare_bits; doublings <= most_doublings;
       ++doublings, bits *= 2) {
    const Precision precision(Effort{bits}.precision());
    const Big xi = distance(depth);
    const Valuation values = values_at(xi);
    if (!member) return {value_of(row.back(), values), {}};
    const Sample own = sample(*member, xi, log_of_big(xi), bits);
    std::vector<Big> terms;
    for (size_t j = 0; j < own.y.size(); ++j) terms.push_back(value_of(row[j], values) * own.y[j]);
    Big sum = sum_above_noise(terms, bits - needed);
    if (!sum.is_zero() || std::ranges::all_of(terms, &Big::is_zero)) return {std::move(sum), own.exponent};
  }
  return {};
}

std::array<long, 2> LocalSolutions::depths_for_limits(std::optional<Member> member) const {
  const long depth = (member ? family_of(*member).ramification : 2) * (batch_.effort.bits + spare_bits / 2);
  return {depth / 2, depth};
}

std::optional<Big> LocalSolutions::limit(const std::vector<Scalar>& row, std::optional<Member> member) const {
  constexpr double least_power = 0.02;  // of the distance, in what is taken to vanish
  const auto [outer, inner] = depths_for_limits(member);
  const Term a = term(row, member, outer), b = term(row, member, inner);
  if (b.value.is_zero()) return Big();
  if (a.value.is_zero()) return std::nullopt;
  const Precision precision(4 * inner);
  const Big growth = log_of_big(b.value / a.value) + b.exponent - a.exponent;
  const double change = growth.to_complex().real();
  if (change < -least_power * ln2 * static_cast<double>(inner - outer)) return Big();
  if (change > 1 ||
      !(log_modulus(exp_of_big(growth) - 1.0) < -ln2 * static_cast<double>(batch_.effort.bits) / 4))
    return std::nullopt;
  return b.value * exp_of_big(b.exponent);
}

std::optional<LocalSolutions::Start> LocalSolutions::start_of(const std::vector<Scalar>& row,
                                                              Member member) const {
  const auto [outer, inner] = depths_for_limits(member);
  const Big a = term(row, member, outer).value, b = term(row, member, inner).value;
  if (a.is_zero() || b.is_zero()) return std::nullopt;
  const Precision precision(2 * inner);
  const int ramification = family_of(member).ramification;
  Start start{std::lround(ramification * log_modulus(a / b) / (ln2 * static_cast<double>(inner - outer))),
              {}};
  const auto coefficient = [&](const Big& value, long depth) {
    return value * exp_of_big(log_of_big(distance(depth)) * static_cast<double>(-start.power) / ramification);
  };
  const Big last = coefficient(b, inner);
  if (log_modulus(coefficient(a, outer) / last - 1.0) < -ln2 * static_cast<double>(batch_.effort.bits) / 4)
    start.coefficient = last;
  return start;
}

/// Cauchy's integral, with 0 for the logarithm.
Big LocalSolutions::later_coefficient(const std::vector<Scalar>& row, Member member, long first,
                                      long power) const {
  constexpr long spare_terms = 9;
  if (family_of(member).ramification > 1)
    throw ComputeError("it cannot be parted from a larger solution that branches at the boundary");
  const long count = power - first + spare_terms;
  const long depth = batch_.effort.bits / (side_.irregular ? 2 : spare_terms - 1) + spare_terms +
                     (batch_.variants[0] == Variant::first ? 0 : 1);
  const Effort effort{batch_.effort.bits + spare_bits + depth * (count - spare_terms / 2)};
  const Precision precision(effort.precision());
  const Big turn = log_of_big(Big(-1.0)) * 2.0 / static_cast<double>(count);
  Big sum;
  for (long k = 0; k < count; ++k) {
    const Big xi = distance(depth) * exp_of_big(turn * static_cast<double>(k));
    const Valuation values = values_at(xi);
    const std::vector<Big> y = sample(member, xi, Big(), effort.bits).y;
    for (size_t j = 0; j < y.size(); ++j)
      sum += value_of(row[j], values) * y[j] * Big(pow(xi.to_ball(), -power));
  }
  return sum / static_cast<double>(count);
}

std::vector<Big> LocalSolutions::amplitudes(const std::vector<Scalar>& row, std::span<const Member> members,
                                            size_t kept) const {
  std::vector<std::optional<Start>> starts;
  for (const Member member : members) starts.push_back(start_of(row, member));
  // How far the row lags behind the largest unknown of a solution.
  const auto lag = [&](size_t k) {
    const LocalFamily& family = family_of(members[k]);
    return static_cast<double>(starts[k]->power - family.columns[members[k].column].own_power) /
           family.ramification;
  };
  std::optional<size_t> leader;
  for (size_t k = 0; k < kept; ++k) {
    if (starts[k] &&
        (!leader || std::pair(lag(k), starts[k]->power) < std::pair(lag(*leader), starts[*leader]->power)))
      leader = k;
  }
  if (!leader) throw ComputeError("it is zero in every solution that the boundary keeps");
  const long power = starts[*leader]->power;
  std::vector<Big> weights(members.size());
  for (size_t k = 0; k < members.size(); ++k) {
    if (!starts[k]) continue;
    if (members[k].branch != members[*leader].branch) {
      if (k < kept && lag(k) == lag(*leader))
        throw ComputeError(
            "it leads in two kept solutions that behave differently; take a combination that has one");
    } else if (starts[k]->power == power && starts[k]->coefficient) {
      weights[k] = *starts[k]->coefficient;
    } else if (k < kept && starts[k]->power == power) {
      throw ComputeError("it does not start with a power in the solution that the boundary keeps");
    } else if (starts[k]->power <= power) {
      weights[k] = later_coefficient(row, members[k], starts[k]->power, power);
    }
  }
  return weights;
}

/// Waves may beat, so an irregular boundary needs a longer stretch.
std::array<long, 2> LocalSolutions::depths_for_growth() const {
  return side_.irregular ? std::array<long, 2>{40, 120} : std::array<long, 2>{24, 48};
}

bool LocalSolutions::decays(const Big& growth) const {
  const double least_power = side_.irregular ? 0.1 : 1e-3;
  const auto [outer, inner] = depths_for_growth();
  return growth.to_complex().real() < -least_power * ln2 * static_cast<double>(inner - outer);
}

/// Over one wavelength or one e-fold of the distance, whichever is shorter, the integral of c' is about
/// c'/(1/dr + |c''/c'|). With the solutions F, c' = F^-1 S and c'' = F^-1 (S' - M S).
std::vector<std::optional<Big>> LocalSolutions::log_integrals(const Matrix& matrix,
                                                              std::span<const Member> members,
                                                              long depth) const {
  const int size = matrix.rows() - 1;
  const Effort effort{6 * depth + 2 * spare_bits};
  const Precision precision(effort.precision());
  const Big xi = distance(depth), stretch = side_.boundary.point.position ? xi : inverse(xi);
  const Valuation values = values_at(xi);
  Dense<Big> solutions(size, 0), source(size, 2);
  for (int i = 0; i < size; ++i) source(i, 0) = value_of(matrix(i, size), values);
  std::vector<std::optional<Big>> logs(size);
  if (std::ranges::all_of(source.entries, &Big::is_zero)) return logs;
  std::vector<Big> exponents;
  for (int i = 0; i < size; ++i) {
    source(i, 1) = value_of(matrix(i, size).derivative(problem_.system().variable), values);
    for (int j = 0; j < size; ++j)
      source(i, 1) = source(i, 1) - value_of(matrix(i, j), values) * source(j, 0);
    Sample own = sample(members[i], xi, log_of_big(xi), effort.bits);
    solutions.entries.insert(solutions.entries.end(), own.y.begin(), own.y.end());
    exponents.push_back(std::move(own.exponent));
  }
  const Dense<Big> inverted = inverse(solutions), slopes = inverted * source;
  for (int j = 0; j < size; ++j) {
    std::vector<Big> terms;
    terms.reserve(size);
    for (int i = 0; i < size; ++i) terms.push_back(inverted(j, i) * source(i, 0));
    if (sum_above_noise(terms, effort.bits / 2).is_zero()) continue;
    const double log_waves = std::max(0.0, log_modulus(slopes(j, 1) / slopes(j, 0) * stretch));
    logs[j] = log_of_big(slopes(j, 0) * stretch) - exponents[j] - log_waves;
  }
  return logs;
}

std::vector<std::optional<Big>> LocalSolutions::growth_of_integrals(const Matrix& matrix,
                                                                    std::span<const Member> members) const {
  const auto [outer, inner] = depths_for_growth();
  const std::vector<std::optional<Big>> before = log_integrals(matrix, members, outer);
  std::vector<std::optional<Big>> growth = log_integrals(matrix, members, inner);
  const Precision precision(6 * inner);
  for (size_t j = 0; j < growth.size(); ++j) {
    if (growth[j]) growth[j] = before[j] ? *growth[j] - *before[j] : Big();
  }
  return growth;
}

std::optional<Big> LocalSolutions::growth_of(const std::vector<Scalar>& row, Member member) const {
  const auto [outer, inner] = depths_for_growth();
  const Term a = term(row, member, outer), b = term(row, member, inner);
  if (a.value.is_zero() || b.value.is_zero()) return std::nullopt;
  const Precision precision(6 * inner);
  return log_of_big(b.value / a.value) + b.exponent - a.exponent;
}

}  // namespace qnmasym::inline response
