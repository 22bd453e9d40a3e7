#pragma once

#include "language/driving/load_driven.h"
#include "report/plot/figure.h"
#include "response/evolution.h"
#include "sweep/axis_sweep.h"

namespace qnmasym::inline sweep {

/// A file with its sources, or with initial data, at any values of the parameters that are swept.
struct DrivenFamily {
  Source source;
  LoadOptions options;
  InitialData data;
  SweptParameters swept;
  std::string frequency_name;

  DrivenSystem at(const ParameterPoint& point, const std::optional<ExactValue>& frequency = {}) const;
  /// At the first of the samples at which the file can be read.
  DrivenSystem sample() const;
};

/// Rows of named complex numbers.
class AnswerSweep : public AxisSweep {
 protected:
  /// The names stand under `key` in JSON.
  AnswerSweep(const ProblemFamily& family, const Grid& grid, const Grid& axis, const std::string& key,
              std::vector<std::string> names, Digits digits, RowStyle style);

  const Digits& digits() const { return digits_; }
  virtual Cells entry_of(const Estimate& number) const;
  /// `lack` says which digits the numbers lack, if any.
  PointRows row_of(const Answer& answer, const std::string& lack, bool is_optional) const;
  /// Draws each name's parts for each set of parameters: with `is_logarithmic`, log10 of the modulus alone.
  Figure figure(const std::string& x_label, bool is_logarithmic) const;

 private:
  struct Line {
    std::string label;
    std::vector<std::pair<double, std::vector<Complex>>> points;
  };
  void add_to_plot(const std::string& label, double value, const PointRows& point) override;

  std::vector<std::string> names_;
  Digits digits_;
  std::vector<Line> lines_;
};

/// The reports of a driven problem at each frequency.
class ResponseSweep : public AnswerSweep {
 public:
  /// `driven` must outlive it. If nothing is swept, it throws what all rows would fail with.
  ResponseSweep(const ProblemFamily& family, const DrivenFamily& driven, const DrivenSystem& sample,
                const Grid& grid, const Grid& frequencies, Digits digits, RowStyle style);

  Figure figure() const;

 private:
  std::vector<PointRows> rows_at(const ParameterPoint& point, long first, long last) const override;
  Response response_at(const ParameterPoint& point) const;

  const DrivenFamily& driven_;
  std::optional<Response> only_;
};

/// The unknowns at one point at each time.
class EvolutionSweep : public AnswerSweep {
 public:
  /// As ResponseSweep. Each series has that many threads.
  EvolutionSweep(const ProblemFamily& family, const DrivenFamily& driven, const DrivenSystem& sample,
                 const Grid& grid, const Grid& times, Digits digits, RowStyle style, int threads);

  Figure figure() const { return AnswerSweep::figure("t", true); }
  long block_size() const override { return axis().size(); }
  /// A check would cost a whole series.
  bool disowns(long /*index*/, const PointRows& /*point*/) const override { return false; }

 private:
  Cells entry_of(const Estimate& number) const override;
  std::vector<PointRows> rows_at(const ParameterPoint& point, long first, long last) const override;

  const DrivenFamily& driven_;
  std::optional<Evolution> only_;
  int threads_;
};

}  // namespace qnmasym::inline sweep
