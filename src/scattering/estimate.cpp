#include "scattering/estimate.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "support/errors.h"

namespace qnmasym::inline scattering {
namespace {

constexpr long rounding_bits = 3;  // of allowed_error, under 10^-digits
constexpr long safety_bits = 5;    // the difference of two errors is seldom so much smaller than they are
constexpr long first_loss = 6;     // bits, as on a short path with no barrier
constexpr long noise_bits = 8;     // two numbers that are only rounding seldom share more
constexpr int most_failures = 3;

/// The search for the precision of one list.
class Ladder {
 public:
  Ladder(int digits, long most_extra_bits)
      : digits_(digits),
        wanted_(std::lround(std::ceil(digits * std::log2(10.0))) + rounding_bits + safety_bits),
        top_(wanted_ + most_extra_bits),
        bits_(wanted_ + first_loss) {}

  long bits() const { return bits_; }

  /// Returns whether that settles it.
  bool judge(const TrialResult& a, const TrialResult& b, Estimates& result) {
    result = {{}, a.failure.empty() ? b.failure : a.failure};
    const auto is_finite = [](const Big& z) { return z.to_ball().is_finite(); };
    if (result.failure.empty() &&
        (a.numbers.size() != b.numbers.size() || !std::ranges::all_of(a.numbers, is_finite) ||
         !std::ranges::all_of(b.numbers, is_finite))) {
      result.failure = "the local solutions are not independent there";
    }
    if (!result.failure.empty()) {
      bits_ = raised_bits(bits_, 0, wanted_);
      return ++failures_ == most_failures;
    }
    long next = bits_;
    for (size_t k = 0; k < a.numbers.size(); ++k) {
      const long right = agreement({a.numbers[k]}, {b.numbers[k]}, bits_);
      const Wide size = a.numbers[k].size() + b.numbers[k].size();
      if (first_sizes_.size() == k) first_sizes_.push_back(size);
      if (right >= wanted_) {
        result.numbers.push_back({a.numbers[k].to_ball(), allowed_error(a.numbers[k].to_ball(), digits_)});
      } else if (right > noise_bits) {
        next = std::max(next, raised_bits(bits_, right, wanted_));
      } else if (bits_ < top_) {
        next = std::max(next, raised_bits(bits_, 0, wanted_));
      } else if (has_shrunk(first_sizes_[k], size)) {
        const Wide least = wide::ldexp(Wide(1), static_cast<int>(-bits_));
        result.numbers.push_back({{}, wide::ldexp(std::max(size, least), noise_bits)});
      }
    }
    if (result.numbers.size() == a.numbers.size()) return true;
    result = {{}, "it does not settle to so many digits as the precision rises"};
    if (next == bits_ || bits_ > top_ + wanted_ * 2) return true;
    // An error that two raises have not removed falls more slowly than rounding does.
    bits_ = ++rounds_ > 2 ? std::max(next, bits_ + bits_ / 2) : next;
    return false;
  }

 private:
  /// Rounding falls with the precision, if more slowly through a difference quotient or a root.
  bool has_shrunk(Wide first, Wide now) const {
    return now <= wide::ldexp(first > 0 ? first : 1, static_cast<int>((wanted_ - bits_) / 4));
  }

  int digits_;
  long wanted_, top_, bits_;
  int failures_ = 0, rounds_ = 0;
  std::vector<Wide> first_sizes_;
};

}  // namespace

Wide allowed_error(const Ball& value, int digits) {
  return wide::ldexp(value.size() * wide::pow(Wide(10), -digits), -rounding_bits);
}

std::vector<Estimates> estimate(size_t lists, int digits, long most_extra_bits, const Trials& compute) {
  std::vector<Estimates> results(lists);
  std::vector<Ladder> ladders(lists, Ladder(digits, most_extra_bits));
  std::vector<size_t> open(lists);
  std::iota(open.begin(), open.end(), 0);
  while (!open.empty()) {
    std::vector<Trial> trials;
    for (const size_t list : open) {
      trials.push_back({list, ladders[list].bits(), false});
      trials.push_back({list, ladders[list].bits(), true});
    }
    const std::vector<TrialResult> outcomes = compute(trials);
    open.clear();
    for (size_t k = 0; k < trials.size(); k += 2) {
      const size_t list = trials[k].list;
      if (!ladders[list].judge(outcomes[k], outcomes[k + 1], results[list])) open.push_back(list);
    }
  }
  return results;
}

std::vector<Estimate> estimate_one(int digits, long most_extra_bits,
                                   const std::function<std::vector<Big>(const Trial&)>& compute) {
  const auto compute_each = [&](std::span<const Trial> trials) {
    std::vector<TrialResult> outcomes(trials.size());
    for (size_t k = 0; k < trials.size(); ++k) {
      try {
        outcomes[k].numbers = compute(trials[k]);
      } catch (const ComputeError& error) {
        outcomes[k].failure = error.what();
      }
    }
    return outcomes;
  };
  Estimates result = std::move(estimate(1, digits, most_extra_bits, compute_each)[0]);
  if (!result.failure.empty()) throw ComputeError(result.failure);
  return std::move(result.numbers);
}

}  // namespace qnmasym::inline scattering
