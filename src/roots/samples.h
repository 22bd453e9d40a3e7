#pragma once

#include <deque>
#include <map>
#include <optional>
#include <tuple>
#include <vector>

#include "roots/function.h"

namespace qnmasym::inline roots {

/// log f at a place, and a short step away, which gives its derivative.
struct Sample {
  Place place;
  Complex step;
  long loss = 0;  // the bits that an evaluation loses there
  /// Its error is measured if this is 0. Otherwise the loss is taken over from the neighbours, and the two
  /// values take the two variants, so that noise spoils the derivative and is noticed.
  int credit = 0;
  bool pending = true, is_measured = false;
  const char* failure = nullptr;
  Complex log_value{}, log_beside{};
  Complex expected_slope{};  // which gives the whole turns of log f over the step
  int extra_bits = 0;        // for a step that is shorter than its piece asks
  /// The change of log f over the step, if it comes from a like function. Only the value is then computed.
  std::optional<Complex> inherited_rise{};

  bool has_value() const { return !pending && failure == nullptr; }
  /// Makes the step of a pending sample no longer than this, with the same error in the derivative.
  void shorten(double longest);
};

/// The samples on the edges of contours. They are evaluated in batches, and serve every later contour.
class Samples {
 public:
  using Line = std::map<double, Sample*>;  // by the parameter of Edge

  Samples(const AnalyticFunction& function, Trace trace) : function_(function), trace_(std::move(trace)) {}

  /// Those strictly inside any edge on this line and sheet.
  Line& line_of(const Edge& edge);
  /// The sample at one end of an edge, which the next edge shares. A new one takes this step.
  Sample* at_end(const Edge& edge, int end, const Domain& domain, double step);
  Sample* add(const Edge& edge, double position, const Sample& sample);
  /// Has a sample measured again, in full, with this step.
  void retake(Sample& sample, double step);
  /// Evaluates all that are pending.
  void evaluate();

  long count() const { return std::ssize(all_); }
  double cost() const { return cost_; }
  /// The most bits that any has needed.
  long most_bits() const { return most_bits_; }

 private:
  static void add_probes(Sample& sample, long bits, std::vector<Probe>& probes);

  const AnalyticFunction& function_;
  Trace trace_;
  std::deque<Sample> all_;
  std::vector<Sample*> pending_;
  std::map<std::tuple<double, double, double, double, int>, Line> lines_;
  std::multimap<double, std::pair<int, Sample*>> corners_;  // by Re z + Im z, with their sheets
  double cost_ = 0;
  long most_bits_ = 0;
};

}  // namespace qnmasym::inline roots
