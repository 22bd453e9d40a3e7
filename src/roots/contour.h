#pragma once

#include <functional>
#include <string>
#include <vector>

#include "roots/deflation.h"
#include "roots/locate.h"
#include "roots/moments.h"
#include "roots/outline.h"
#include "roots/samples.h"

namespace qnmasym::inline roots {

/// The zeros in a box that are not known yet.
struct Tally {
  Moments moments;
  int count = 0;
  double moment_error = 0;
  long loss = 0;          // typical of the samples
  std::string failure{};  // why there is no count
  Outline outline{};      // without sides if most inherited slopes failed, as the next ones would

  /// A count of zero could be a zero and a pole that cancel. Their distance would show in the other moments.
  bool is_empty() const;
};

/// The argument principle, on the boundary of the part of a domain in a box.
///
/// Each sample holds log f and its derivative. A piece of an edge is accepted when the derivatives at its
/// ends are close and predict the change of log f, so a fast but even rotation needs few samples, and a zero
/// near the edge cannot slip through. Known factors are divided out for that test, and integrated exactly.
///
/// The slopes may be those of a like function, as at the last point of a sweep. The values are always new,
/// and a zero that has come near the edge makes them miss the old prediction, there or on the next piece.
/// Such a piece is measured in full.
class Contour {
 public:
  /// Is told of likely zeros close to an edge. It may add them to the deflation.
  using Alarm = std::function<void(const std::vector<Guess>&)>;

  /// The three must outlive it, and may change between the calls. `most_cost` bounds the work on all samples.
  Contour(const AnalyticFunction& function, const Domain& domain, const Deflation& deflation,
          double most_cost, const Trace& trace)
      : samples_(function, trace),
        domain_(domain),
        deflation_(deflation),
        most_cost_(most_cost),
        threads_(function.threads()) {}

  /// All boxes are sampled together. Throws ComputeError when the work passes its bound.
  std::vector<Tally> tally(const std::vector<Rectangle>& boxes, const Alarm& alarm);
  /// Serves the first box that is like its own.
  void inherit(Outline outline) { inherited_ = std::move(outline); }
  const Samples& samples() const { return samples_; }

 private:
  /// A sample without the known factors.
  struct Node {
    double position;
    Sample* sample;
    Complex value{}, slope{}, step{};
  };
  /// log f on a piece: order log(z - point), for a singular point close to one end, plus a cubic.
  struct Fit {
    Complex point, order;
    Complex change, first_slope, last_slope;
    Complex miss{}, bend{};  // what the slopes do not explain of the change, and what parts them
    bool is_smooth = false;  // the neighbouring pieces explain most of the bend

    bool is_good(double margin = 1) const;
  };
  /// An edge while it is sampled.
  struct Walk {
    Edge edge;
    size_t box;
    double longest;  // piece
    std::array<Sample*, 2> ends;
    Deflation known{};
    std::vector<Node> nodes{};
    bool settled = false;
    int inherited = 0;  // samples, at the start
  };

  Walk start(const Edge& edge, size_t box, double extent);
  void place_samples(Walk& walk, const Outline::Side& side);
  void gather_factors(Walk& walk) const;
  /// Those whose samples have not changed keep their values.
  void gather_nodes(Walk& walk);
  void deflate_nodes(Walk& walk) const;
  Fit fit(const Node& a, const Node& b) const;
  /// The same, or else with the bend that the two nearest pieces predict taken out. At high frequencies that
  /// is large and smooth, while a zero bends its own piece one way and the neighbours the other.
  Fit fit(const std::vector<Node>& nodes, size_t piece) const;
  /// Where a piece passes close by a singular point. A fractional power there can hide a zero from both ends.
  std::optional<double> foot_of_singular_point(const Walk& walk, const Node& a, const Node& b) const;
  /// Adds samples where the fit is bad. Returns why it cannot, if it cannot.
  std::string refine(Walk& walk, std::vector<Guess>& alarms);
  void split(const Walk& walk, const Node& a, const Node& b, const Fit& fit);
  void add_up(const Walk& walk, Tally& tally, double extent) const;
  Outline outline_of(const Rectangle& box, std::span<const Walk> walks) const;
  void close(Tally& tally, const Rectangle& box) const;
  /// From its settled walks.
  void conclude(Tally& tally, const Rectangle& box, std::span<const Walk> walks) const;

  Samples samples_;
  const Domain& domain_;
  const Deflation& deflation_;
  double most_cost_;
  int threads_;
  Outline inherited_;
  std::vector<Guess> raised_;  // the alarms of this call
};

}  // namespace qnmasym::inline roots
