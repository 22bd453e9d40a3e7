#include "roots/samples.h"

#include <fmt/format.h>

#include <algorithm>

#include "numeric/numbers.h"

namespace qnmasym::inline roots {
namespace {

constexpr long sample_bits = 15;  // over a step of 1/500 of a piece, they give its change to 0.02
constexpr long value_bits = 9;    // without a derivative; an error shows against the inherited one
constexpr long guard_bits = 5;
constexpr long calm_loss = 8;  // under which the neighbours may take a sample's loss on credit
constexpr long most_bits_tried = 4000;
constexpr int most_failures = 4;             // evaluations that give no value at all, at ever more bits
constexpr double same_point = 1e-12;         // relative distance of corners that only rounding parts
constexpr Complex step_direction(0.8, 0.6);  // along no axis, where the special points lie

/// Without a value the sample must be taken in full.
bool take_value_alone(Sample& sample, const Value& value) {
  if (value.failure != nullptr || value.value.is_zero()) {
    sample.inherited_rise.reset();
    return false;
  }
  sample.log_value = quick_log(value.value);
  sample.log_beside = sample.log_value + *sample.inherited_rise;
  sample.pending = false;
  return true;
}

}  // namespace

void Sample::shorten(double longest) {
  constexpr double most_shortening = 0x1p20;
  const double ratio = std::min(std::abs(step) / longest, most_shortening);
  if (!(ratio > 1)) return;
  step /= ratio;
  extra_bits += static_cast<int>(std::ceil(std::log2(ratio)));
}

Samples::Line& Samples::line_of(const Edge& edge) {
  return lines_[{edge.origin.real(), edge.origin.imag(), edge.direction.real(), edge.direction.imag(),
                 edge.sheet}];
}

Sample* Samples::add(const Edge& edge, double position, const Sample& sample) {
  Sample* added = pending_.emplace_back(&all_.emplace_back(sample));
  added->step *= step_direction;
  return line_of(edge)[position] = added;
}

Sample* Samples::at_end(const Edge& edge, int end, const Domain& domain, double step) {
  const double position = end == 0 ? edge.from : edge.to;
  const Complex z = edge.point(position);
  const int sheet = edge.end_sheets[end];
  const double key = z.real() + z.imag(), slack = same_point * std::abs(z);
  Line& line = line_of(edge);
  Sample* sample = nullptr;
  for (auto known = corners_.lower_bound(key - 2 * slack); known != corners_.end(); ++known) {
    if (known->first > key + 2 * slack) break;
    const auto [its_sheet, corner] = known->second;
    if (its_sheet == sheet && std::abs(corner->place.z - z) <= slack) sample = corner;
  }
  if (sample == nullptr) {
    const auto above = line.lower_bound(position);
    const long loss = line.empty() ? 0 : (above == line.end() ? *line.rbegin() : *above).second->loss;
    sample = pending_.emplace_back(
        &all_.emplace_back(Sample{domain.place(z, sheet), step * step_direction, loss}));
    corners_.emplace(key, std::pair(sheet, sample));
  }
  if (sheet == edge.sheet) line.emplace(position, sample);
  return sample;
}

void Samples::retake(Sample& sample, double step) {
  if (sample.pending) return;
  sample.step = step * step_direction;
  sample.credit = 0;
  sample.inherited_rise.reset();
  sample.pending = true;
  pending_.push_back(&sample);
}

void Samples::add_probes(Sample& sample, long bits, std::vector<Probe>& probes) {
  const auto [z, from] = sample.place;
  sample.step = (z + sample.step) - z;
  if (sample.inherited_rise) return probes.push_back({z, from, value_bits + sample.loss});
  probes.push_back({z, from, bits, Variant::second});
  probes.push_back({z + sample.step, from, bits, Variant::first});
  if (sample.credit == 0) probes.push_back({z, from, bits, Variant::first});
}

void Samples::evaluate() {
  std::vector<long> bits;
  std::vector<int> failures(pending_.size());
  bits.reserve(pending_.size());
  for (const Sample* sample : pending_)
    bits.push_back(sample_bits + sample->extra_bits + sample->loss + guard_bits);
  for (std::vector<Sample*> open = std::exchange(pending_, {}); !open.empty();) {
    std::vector<Probe> probes;
    probes.reserve(3 * open.size());
    for (size_t k = 0; k < open.size(); ++k) add_probes(*open[k], bits[k], probes);
    const std::vector<Value> values = function_.evaluate(probes);
    for (const Value& value : values) cost_ += value.cost;
    size_t kept = 0;
    for (size_t k = 0, next = 0; k < open.size(); ++k) {
      Sample& sample = *open[k];
      if (sample.inherited_rise) {
        if (take_value_alone(sample, values[next++])) continue;
        std::tie(open[kept], bits[kept], failures[kept]) = std::tuple(&sample, bits[k], 0);
        ++kept;
        continue;
      }
      const bool measured = sample.credit == 0;
      const Value &other = values[next], &beside = values[next + 1],
                  &here = measured ? values[next + 2] : other;
      next += measured ? 3 : 2;
      const long right = beside.failure != nullptr ? 0 : agreement(here, other, bits[k]);
      most_bits_ = std::max(most_bits_, bits[k]);
      if (right >= sample_bits + sample.extra_bits) {
        sample.log_value = quick_log(here.value);
        sample.log_beside = quick_log(beside.value);
        sample.pending = false;
        sample.is_measured = measured;
        if (!measured) continue;
        sample.loss = bits[k] - right;
        sample.credit = sample.loss < calm_loss ? 3 : 2;
        continue;
      }
      const char* failure = here.failure != nullptr ? here.failure : other.failure;
      if (failure == nullptr) failure = beside.failure;
      const long raised = raised_bits(bits[k], right, sample_bits + sample.extra_bits);
      const int failed = failures[k] + (failure != nullptr ? 1 : 0);
      if (trace_ && raised > Effort::double_bits) {
        trace_(fmt::format("sample {} rejected at {} bits: {}", short_text(sample.place.z), bits[k],
                           failure != nullptr ? failure : fmt::format("{} are right", right)));
      }
      if (failed == most_failures || raised > most_bits_tried) {
        sample.failure = failure != nullptr ? failure : "it vanishes, or cancellation leaves no digit";
        sample.pending = false;
        continue;
      }
      sample.credit = 0;
      open[kept] = &sample;
      bits[kept] = raised;
      failures[kept++] = failed;
    }
    open.resize(kept);
  }
}

}  // namespace qnmasym::inline roots
