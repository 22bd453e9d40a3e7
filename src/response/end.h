#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "boundary/kept_space.h"
#include "response/medium.h"

namespace qnmasym::inline response {

/// Points that tend to a boundary, so that the integrals of a source between them are nearly geometric.
struct Stations {
  double start;
  double ratio = 0;             // of two neighbours, or else:
  double growth = 0, root = 1;  // station k is at start (1 + k growth)^root
  int most = 0;

  Ball u(int k) const;
};

/// What the local solutions of a boundary bring to a driven problem at one frequency.
struct LocalShares {
  KeptPtr kept;
  std::vector<Member> members;  // those that are kept, and then those that the conditions drive
  std::vector<Big> driven;      // the coefficients of the latter
  /// For each reading at the boundary: its value in each member, and then a constant. Or else why it has
  /// none.
  std::vector<std::vector<Big>> weights;
  std::vector<std::string> failures;
};

/// Where the steps of a driven problem end on one side, and how the condition of the boundary gets there.
class End {
 public:
  enum class Kind : std::uint8_t {
    wall,    // at the boundary itself
    anchor,  // at a point beyond which there is no source
    tail,    // at a point from which stations lead on
  };

  /// The medium must outlive it. Sources beyond a finite `cut` may be left out.
  End(const Medium& medium, bool lower, double cut);

  Kind kind() const { return kind_; }
  int side() const { return side_; }
  bool is_lower() const { return lower_; }
  const Point& edge() const { return edge_; }
  /// The one next to the boundary.
  const Leg& leg() const { return lower_ ? medium_.legs.front() : medium_.legs.back(); }
  const KeptSpace& space() const { return *space_; }
  double anchor() const { return anchor_; }
  /// Those that the local solutions give.
  const std::vector<size_t>& readings() const { return readings_; }
  /// Whether the local solutions are needed one by one, and not only the space of those that are kept.
  bool needs_shares() const { return is_driven_ || is_branching_ || !readings_.empty(); }

  Stations stations(const std::vector<Arguments>& lanes, long bits, Variant variant) const;
  /// Whether a station is too near to the boundary for KeptSpace.
  bool is_deep(double u) const;
  /// A local solution at such a station.
  std::vector<Big> solution_at(const Batch<Big>& batch, const LocalShares& shares, size_t member,
                               const Ball& u) const;
  /// Throws ComputeError.
  LocalShares shares(const Batch<Big>& batch) const;
  /// Says, for each reading that has no failure yet, if the source does not fall fast enough towards the
  /// boundary.
  void note_divergences(const Batch<Big>& batch, std::vector<std::string>& failures) const;

 private:
  /// The outermost point at which a source acts or the solution is read.
  Point reach() const;
  /// The u beyond which the leg has no feature.
  double end_of_features() const;
  void measure_phases();
  KeptPtr kept_at(const Batch<Big>& batch) const;

  const Medium& medium_;
  bool lower_;
  int side_;
  Kind kind_ = Kind::anchor;
  Point edge_;
  double anchor_ = 0, start_ = 0, room_ = 0;  // in r, in u, and as in LocalSolutions
  std::array<double, 2> phase_rates_{};       // of the source, in u, at two points far along the tail
  std::optional<KeptSpace> space_;
  std::vector<size_t> readings_;
  bool is_driven_ = false;     // whether the conditions have sources
  bool is_branching_ = false;  // as has_branching_condition
};

}  // namespace qnmasym::inline response
