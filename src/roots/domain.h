#pragma once

#include <array>
#include <optional>
#include <vector>

#include "roots/rectangle.h"

namespace qnmasym::inline roots {

/// A point of a Riemann surface: the function is continued from `from`, on the principal sheet, straight to
/// z.
struct Place {
  Complex z, from;
};

/// A straight piece of a branch cut. Its ends lie in holes.
struct Cut {
  Complex start, direction;  // a unit
  double length = HUGE_VAL;
};

/// A directed piece of the line origin + direction t, on one sheet.
struct Edge {
  Complex origin, direction;
  double from, to;
  int sheet;
  std::array<int, 2> end_sheets;  // an end that lies on a cut belongs to the wedge of the edge's side

  Complex point(double t) const { return origin + direction * t; }
};

/// The plane with cuts and holes, and behind each side of each cut a thin wedge of the continued sheet. So a
/// zero on a cut, or just behind it, is inside, and nothing along the cut is left out.
class Domain {
 public:
  static constexpr int principal = 0;  // the wedges are the sheets from 1 on
  /// The angle of a wedge at a branch point. A row of zeros on the cut stays clear of its edge.
  static constexpr double wedge_angle = 0.01;

  /// The order of the cuts numbers the sheets, so a function may only ever append to them.
  void add_cut(const Cut& cut);
  /// A neighbourhood of a point where the function is not analytic.
  void add_hole(Complex centre, double radius);
  /// Leaves out what lies left of a cut down the imaginary axis, where a symmetry gives the zeros.
  void drop_left_of_axis();

  const std::vector<Cut>& cuts() const { return cuts_; }
  const std::vector<Complex>& singular_points() const { return centres_; }

  /// The boundary of the part in a box, with the inside on its left.
  std::vector<Edge> boundary(const Rectangle& box) const;
  bool is_in_a_hole(Complex z) const;
  /// None if the way there crosses a cut into no wedge, or two cuts.
  std::optional<int> sheet_of(const Place& place) const;
  bool contains(const Rectangle& box, const Place& place) const;
  Place place(Complex z, int sheet) const;
  /// The same place, reached from close by and well off any cut.
  Place anchored(const Place& where) const;
  /// z as seen from each side of a cut that passes within `margin` of it, or else on the principal sheet.
  std::vector<Place> places_at(Complex z, double margin) const;
  /// Whether no cut parts two points of the principal sheet.
  bool joins(Complex a, Complex b) const;
  /// The distance to the nearest cut.
  double clearance(Complex z) const;

 private:
  /// The points with Re (z - point) conj(inward) >= 0.
  struct HalfPlane {
    Complex point, inward;
  };
  using Convex = std::vector<HalfPlane>;
  struct Wedge {
    Cut cut;
    Complex behind;  // a unit, across the cut into the wedge
    bool used = true;

    /// Along the cut from its start, and into the wedge.
    Complex local(Complex z) const;
    double width_at(double along) const;
    Convex shape() const;
  };

  static Convex shape_of(const Rectangle& box);
  /// The part of a line that lies in `within` and in no hole, with the inside to its left.
  void add_edges(const HalfPlane& line, const Convex& within, int sheet, const Rectangle* own_hole,
                 std::vector<Edge>& edges) const;
  void add_split_at_cuts(const Edge& edge, std::vector<Edge>& edges) const;
  void add_sheet(const Rectangle& box, const Convex& shape, int sheet, std::vector<Edge>& edges) const;
  std::vector<Rectangle> holes_of(int sheet) const;

  std::vector<Cut> cuts_;
  std::vector<Wedge> wedges_;  // two to a cut
  std::vector<Complex> centres_;
  std::vector<Rectangle> holes_;
  std::optional<Rectangle> dropped_;  // from the principal sheet
};

}  // namespace qnmasym::inline roots
