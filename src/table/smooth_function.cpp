#include "table/smooth_function.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <limits>

#include "support/errors.h"
#include "table/samples.h"
#include "table/series_fit.h"

namespace qnmasym::inline table {
namespace {

/// Programs print a double with up to this many digits, of which the last are not its own.
constexpr int printed_double_digits = 19;
constexpr int double_digits = 17;
/// A row is a true zero, and no small value rounded off, if its neighbours exceed the rounding by this
/// factor.
constexpr long double clear_of_zero = 100;
/// A horizon at each end. More zeros than these are an oscillation's.
constexpr size_t most_zeros = 2;
/// Maps of the argument differ little from the identity over a smaller ratio of the ends.
constexpr long double mapped_ratio = 1.5;
/// The factor by which a less simple fit must lower the typical error: another map or weights, or a break
/// point. One analytic piece serves the solver much better than two, above all at a compact end.
constexpr long double gain_of_a_map = 2, gain_of_a_break = 10;
/// No other map is tried after a series this short has reached the rounding.
constexpr size_t short_series = 24;
/// A piece borrows rows from its neighbours, so that its own ends are not the ill-conditioned ends of a fit.
constexpr size_t borrowed_rows = 8, shortest_piece = 8;
/// In units of the column's variation. The estimate for a handful of rows stays under this if the terms fall.
constexpr long double hopeless_error = 5;

long double largest_value(const std::vector<PrintedNumber>& y, RowRange rows) {
  long double largest = 0;
  for (size_t row = rows.first; row <= rows.last; ++row) largest = std::max(largest, std::abs(y[row].value));
  return largest;
}

/// A zero may be printed as the 1e-16 that a subtraction left of it.
std::vector<size_t> find_zero_rows(const std::vector<PrintedNumber>& y, long double rounding) {
  const long double residue =
      2 * std::min(rounding, std::numeric_limits<double>::epsilon() * largest_value(y, {0, y.size() - 1}));
  const auto is_clear = [&](size_t row) { return std::abs(y[row].value) > clear_of_zero * rounding; };
  std::vector<size_t> rows;
  for (size_t row = 0; row < y.size(); ++row) {
    const bool isolated = (row == 0 || is_clear(row - 1)) && (row + 1 == y.size() || is_clear(row + 1));
    if (isolated && std::abs(y[row].value) <= residue) rows.push_back(row);
  }
  if (rows.size() > most_zeros)
    std::erase_if(rows, [&](size_t row) { return row > 0 && row + 1 < y.size(); });
  return rows;
}

FitData prepare(Samples samples) {
  FitData data{std::move(samples), {}, {}, 0};
  const std::vector<PrintedNumber>& y = data.samples.y;
  data.rounding = rounding_errors(y);
  for (const PrintedNumber& value : y)
    data.digits = std::max(data.digits, static_cast<int>(value.digits.size()));
  if (data.digits <= printed_double_digits) {
    data.digits = std::min(data.digits, double_digits);
    for (size_t row = 0; row < y.size(); ++row) {
      const long double of_a_double = std::abs(y[row].value) * std::numeric_limits<double>::epsilon() / 2;
      data.rounding[row] = std::max(data.rounding[row], of_a_double);
    }
  }
  // The fit squares values in units of the rounding, and a column of zeros has none.
  constexpr long double finest_rounding = 1e-2000L;
  for (long double& error : data.rounding) error = std::max(error, finest_rounding);
  data.zero_rows = find_zero_rows(y, std::ranges::max(data.rounding));
  return data;
}

long double log_gain(long double factor, RowRange core) { return std::log(factor) * (core.size() - 1); }

/// Weights can buy accuracy in a function's tails by ignoring its peak, and then misjudge the error there.
bool gives_up_peak(const SeriesFit& weighted, const SeriesFit& rival, const std::vector<PrintedNumber>& y,
                   RowRange window) {
  constexpr long double tolerated_loss = 10, part_of_peak = 0.03;
  return weighted.largest_error >
         std::min(tolerated_loss * rival.largest_error, part_of_peak * largest_value(y, window));
}

/// The simplest series that is about as good as any.
std::optional<SeriesFit> best_series(const FitData& data, RowRange window, RowRange core) {
  const long double low = data.samples.x[window.first].value, high = data.samples.x[window.last].value;
  const auto rounding = data.rounding.begin();
  const auto [finest, coarsest] = std::minmax_element(rounding + window.first, rounding + window.last + 1);
  std::optional<SeriesFit> best;
  for (const ArgumentMap map : {ArgumentMap::identity, ArgumentMap::reciprocal, ArgumentMap::logarithm}) {
    if (map != ArgumentMap::identity && (low <= 0 || high < mapped_ratio * low)) break;
    for (const bool weighted : {false, true}) {
      if (weighted && *coarsest < gain_of_a_map * *finest) break;
      std::optional<SeriesFit> fit = fit_series(data, {window, core, map, weighted});
      if (!fit || (weighted && best && gives_up_peak(*fit, *best, data.samples.y, window))) continue;
      // A much shorter series is also a better one: it amplifies errors less in derivatives and off the axis.
      const bool shorter =
          best && 3 * fit->pieces[0].coefficients.size() < 2 * best->pieces[0].coefficients.size();
      const long double required = log_gain(shorter ? 1 / gain_of_a_map : gain_of_a_map, core);
      if (!best || fit->log_error + required < best->log_error) best = std::move(fit);
      if (best->reaches_rounding) break;
    }
    if (best && best->reaches_rounding && best->pieces[0].coefficients.size() <= short_series) break;
  }
  return best;
}

long double total_log_error(const std::vector<SeriesFit>& fits) {
  long double sum = 0;
  for (const SeriesFit& fit : fits) sum += fit.log_error;
  return fits.empty() ? HUGE_VALL : sum;
}

/// One series, or those of the two halves if they are much better. Empty if there is none.
std::vector<SeriesFit> fit_pieces(const FitData& data, RowRange core) {
  const RowRange window{core.first - std::min(core.first, borrowed_rows),
                        std::min(core.last + borrowed_rows, data.rounding.size() - 1)};
  std::vector<SeriesFit> whole;
  if (std::optional<SeriesFit> fit = best_series(data, window, core)) whole.push_back(std::move(*fit));
  const bool finished = !whole.empty() && (whole[0].reaches_rounding || whole[0].leaves_noise);
  if (finished || core.size() <= 2 * shortest_piece) return whole;

  const size_t middle = (core.first + core.last) / 2;
  std::vector<SeriesFit> halves = fit_pieces(data, {core.first, middle});
  std::vector<SeriesFit> upper = fit_pieces(data, {middle, core.last});
  if (halves.empty() || upper.empty()) return whole;
  std::ranges::move(upper, std::back_inserter(halves));
  return total_log_error(halves) + log_gain(gain_of_a_break, core) < total_log_error(whole) ? halves : whole;
}

/// How far past an end its true abscissa may lie. Short abscissae such as 0.1, 0.2 are exact, and their last
/// digit is no licence to extrapolate, so this is also a small part of the last gap.
long double end_tolerance(const std::vector<PrintedNumber>& x, long double rounding, size_t end,
                          size_t next) {
  constexpr long double part_of_gap = 0.01;
  return std::min(rounding, part_of_gap * std::abs(x[end].value - x[next].value)) +
         2 * std::numeric_limits<double>::epsilon() * std::abs(x[end].value);
}

}  // namespace

SmoothFunction SmoothFunction::read(const std::string& path, const ColumnChoice& column,
                                    const std::string& name) {
  const std::string& shown = name.empty() ? path : name;
  std::error_code error;
  const size_t size = std::filesystem::file_size(path, error);
  if (error) throw InputError(fmt::format("cannot read the table {}: {}", shown, error.message()));
  check_table_size(shown, size);
  std::string bytes(size, 0);
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes))) {
    throw InputError(
        fmt::format("cannot read the table {}: {}", shown, std::generic_category().message(errno)));
  }
  return parse(shown, bytes, column);
}

SmoothFunction SmoothFunction::parse(const std::string& name, std::string_view bytes,
                                     const ColumnChoice& column) {
  const FitData data = prepare(read_samples(name, bytes, column));
  const auto& [x, y] = data.samples;
  const size_t last = x.size() - 1;
  std::vector<SeriesFit> fits = fit_pieces(data, {0, last});
  if (fits.empty())
    throw InputError(name + ": the rows are spaced too unevenly to define a function between them");

  SmoothFunction function;
  function.name_ = name;
  function.rows_ = std::ssize(x);
  const std::vector<long double> rounding = rounding_errors(x);
  function.lowest_covered_ = static_cast<double>(x[0].value - end_tolerance(x, rounding[0], 0, 1));
  function.highest_covered_ =
      static_cast<double>(x[last].value + end_tolerance(x, rounding[last], last, last - 1));
  function.approximants_.resize(1 + alternatives);
  long double largest_error = 0;
  const auto [least, greatest] = std::ranges::minmax(y, {}, &PrintedNumber::value);
  for (SeriesFit& fit : fits) {
    if (!fit.leaves_noise &&
        fit.largest_error > (fit.stagnates ? 1 : hopeless_error) * (greatest.value - least.value))
      function.unresolved_.push_back(function.approximant().pieces.size());
    for (int k = 0; k <= alternatives; ++k)
      function.approximants_[k].pieces.push_back(std::move(fit.pieces[k]));
    largest_error = std::max(largest_error, fit.largest_error);
  }
  const long double size = largest_value(y, {0, last});
  function.relative_error_ = size > 0 ? static_cast<double>(largest_error / size) : 0;
  return function;
}

const ChebyshevPiece* SmoothFunction::unresolved_piece(double low, double high) const {
  for (const size_t index : unresolved_) {
    const ChebyshevPiece& piece = approximant().pieces[index];
    if (piece.low.to_double() < high && piece.high.to_double() > low) return &piece;
  }
  return nullptr;
}

bool SmoothFunction::covers(double x) const { return x >= lowest_covered_ && x <= highest_covered_; }

}  // namespace qnmasym::inline table
