#pragma once

#include <map>
#include <string>

#include "report/modes/mode_rows.h"
#include "report/plot/figure.h"
#include "report/plot/potential_samples.h"

// The figures that --plot draws.
namespace qnmasym::inline report {

/// The complex plane round the modes, with the eigenvalues of both resolutions.
Figure spectrum_figure(const Spectrum& spectrum, const System& system);
Figure profile_figure(const Profile& profile, const Mode& mode, const System& system);

Figure potential_figure(const std::vector<PotentialSample>& samples, const System& system);

/// The paths of a sweep's branches through the complex plane.
class BranchPlot {
 public:
  /// `joined` says whether the point continues the line of the one added before it.
  void add(const std::vector<ListedMode>& modes, bool joined);
  Figure figure(const std::string& title, const std::string& frequency) const;

 private:
  struct Branch {
    std::vector<std::vector<PlotPoint>> pieces;
    long last_seen = 0;
  };
  std::map<long, Branch> branches_;
  long points_ = 0;
};

/// A parameter that is solved for, against one that is swept.
class SolutionPlot {
 public:
  /// Points in turn with one label make a curve, which breaks where the value is NaN or the branch changes.
  void add(const std::string& label, double swept, Complex solved, long branch);
  Figure figure(const std::string& title, const std::string& swept, const std::string& solved) const;

 private:
  struct Line {
    std::string label;
    std::vector<std::pair<double, Complex>> points;
    long branch = 0;
  };
  std::vector<Line> lines_;
};

}  // namespace qnmasym::inline report
