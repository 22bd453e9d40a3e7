#pragma once

#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "modes/deflation.h"
#include "modes/determinant.h"
#include "modes/region.h"

namespace qnmasym::inline modes {

/// The argument principle for the deflated determinant, on regions bounded by lines parallel to the axes.
///
/// Each sample holds log D and its derivative. A piece of an edge is accepted when the derivatives at its
/// ends are close and predict the change of log D, so a fast but even rotation needs few samples, and a zero
/// near the edge cannot slip through. Samples are kept, and serve again under another deflation.
class Contour {
 public:
  /// A quadrature rule: the sum of weight f(omega) is the integral of f d(log D)/(2 pi I) round the region.
  struct Tally {
    struct Node {
      Complex omega, weight;
      Complex slope;   // d(log D)/d(omega)
      double spacing;  // of the nodes there
    };
    std::vector<Node> nodes;
    int count = 0;
    long loss = 0;  // typical of the samples
  };
  /// Is told of a likely zero within a distance of the contour. Returns whether the deflation has changed.
  using Alarm = std::function<bool(Complex, double, long loss)>;

  Contour(const Determinant& determinant, int threads) : determinant_(determinant), threads_(threads) {}

  /// Throws ComputeError if the determinant jumps on the boundary.
  Tally tally(const Region& region, const Deflation& deflation, const Alarm& alarm);

 private:
  struct Sample {
    Complex log_value, log_beside;  // at the position, and `step` farther along the line
    double step = 0;
    long loss = 0;
    bool measured = true;  // or else the loss is taken over from the neighbours
    long bits = 0;         // of the effort that gave log_value; 0 before it is known
  };
  using Line = std::map<double, Sample>;
  /// A stretch between neighbouring samples, low < high.
  struct Piece {
    const Edge* edge;
    double low, high;
  };
  struct Request {
    const Edge* edge;
    double position;
    Sample sample;  // its step, and a guess at its loss
  };
  /// The change of log D over a piece, and its derivatives at the ends times the length.
  struct Fit {
    Complex change, low_slope, high_slope;
    bool good;
  };

  Line& line_of(const Edge& edge) { return lines_[{edge.vertical, edge.line}]; }
  void evaluate(Request& request) const;
  void take(std::vector<Request>& requests);
  void sample_ends(const std::vector<Edge>& edges);
  std::vector<Piece> pieces_of(const std::vector<Edge>& edges);
  Fit fit(const Piece& piece, const Deflation& deflation);
  std::vector<Piece> bisected(const std::vector<Piece>& pieces);
  bool raises_alarm(const std::vector<Piece>& pieces, const Region& region, const Deflation& deflation,
                    const Alarm& alarm);
  Tally sum_up(const std::vector<Edge>& edges, const Deflation& deflation);

  const Determinant& determinant_;
  int threads_;
  long sample_count_ = 0;
  std::map<std::pair<bool, double>, Line> lines_;
};

}  // namespace qnmasym::inline modes
