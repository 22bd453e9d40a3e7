#include "cli/request.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "algebra/field/valuation.h"
#include "report/modes/mode_rows.h"
#include "support/errors.h"
#include "support/output.h"
#include "support/split.h"

namespace qnmasym::inline cli {
namespace {

constexpr int default_resolution = 40;

Complex read_complex(const std::string& text, const std::string& option) {
  const Complex value = Valuation().accurate(read_number(text, option), 64).to_complex();
  if (!(std::abs(value) < 1e150))
    throw InputError(fmt::format("{}: {} is over the limit of 1e150", option, text));
  return value;
}

/// The lower and the upper end, given in either order.
std::pair<double, double> read_side(const std::vector<std::string>& ends) {
  const Complex a = read_complex(ends[0], "--window");
  const Complex b = read_complex(ends[1], "--window");
  if (a.imag() != 0 || b.imag() != 0) {
    throw InputError(fmt::format("--window: the ends of {}:{} must be real", ends[0], ends[1]));
  }
  if (a == b) throw InputError(fmt::format("--window: the side {}:{} has no length", ends[0], ends[1]));
  return {std::min(a.real(), b.real()), std::max(a.real(), b.real())};
}

Rectangle read_window(const std::string& text) {
  const auto sides = split_outside_brackets(text, ',');
  const auto re = split_outside_brackets(sides.front(), ':');
  const auto im = split_outside_brackets(sides.back(), ':');
  if (sides.size() != 2 || re.size() != 2 || im.size() != 2) {
    throw InputError(fmt::format("--window needs RE0:RE1,IM0:IM1, such as 0.1:1,-2:0, not '{}'", text));
  }
  const auto [re_min, re_max] = read_side(re);
  const auto [im_min, im_max] = read_side(im);
  return {re_min, re_max, im_min, im_max};
}

}  // namespace

ModeRequest mode_request(const Options& options) {
  const QnmOptions& own = options.qnm;
  ModeRequest request;
  request.count = own.lowest ? own.lowest : own.highest ? own.highest : own.modes;
  if (own.lowest) request.ranking = Ranking::lowest;
  if (own.highest) request.ranking = Ranking::highest;
  if (own.trace) request.trace = print_trace;
  if (own.window) request.window = read_window(*own.window);
  if (own.near) request.near = read_complex(*own.near, "--near");
  if (own.profile && !request.count && !request.window && !request.near) request.count = *own.profile + 1;
  request.digits = own.digits.value_or(request.digits);
  request.digits_are_optional = !own.digits;
  request.resolution = own.resolution;
  const bool plots_spectrum = own.plot && options.sweeps.empty() && !own.profile;
  if (!request.resolution && (own.raw || plots_spectrum)) request.resolution = default_resolution;
  request.threads = options.plan.jobs;
  return request;
}

QuantityRequest quantity_request(const Options& options) {
  QuantityRequest request{options.qnm.excitation, {}};
  for (const std::string& typed : options.qnm.derivatives) {
    const std::string name = plain_name(typed);
    if (std::ranges::count(request.derivatives, name) == 0) request.derivatives.push_back(name);
  }
  return request;
}

std::vector<Quantity> expected_quantities(const System& system, const QuantityRequest& request) {
  std::vector<Quantity> quantities;
  for (const Separation& separation : system.separations)
    quantities.push_back({Quantity::Kind::separation, separation.constant.name(), {}});
  for (const Quantity& quantity : request.expected(system)) quantities.push_back(quantity);
  return quantities;
}

Digits scattering_digits(const Options& options) {
  const std::optional<int> digits = options.scattering.digits;
  return digits_to_compute(digits.value_or(ModeRequest().digits), !digits, row_style(options.format));
}

RowStyle row_style(Format format) {
  constexpr std::array styles{RowStyle::text, RowStyle::json,  RowStyle::jsonl,
                              RowStyle::csv,  RowStyle::latex, RowStyle::mathematica};
  return styles.at(static_cast<size_t>(format));
}

}  // namespace qnmasym::inline cli
