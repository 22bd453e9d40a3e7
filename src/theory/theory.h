#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "system/elimination.h"
#include "system/jet.h"

namespace qnmasym::inline theory {

/// ds^2 = tt dt^2 + 2 tr dt dr + rr dr^2 + sphere dOmega^2
struct SphericalMetric {
  Scalar tt, tr, rr, sphere;

  /// Minus the determinant of the part in t and r.
  Scalar plane_determinant() const { return tr * tr - tt * rr; }
};

struct MatterField {
  enum class Kind : std::uint8_t {
    scalar,  // `value`
    slope,   // a scalar that is known by its derivatives, `along_t` and `along_r`
    vector,  // the form along_t dt + along_r dr, and a monopole with F = `value` sin(theta) dtheta dphi
  };
  std::string name;
  Kind kind = Kind::scalar;
  Scalar value = {}, along_t = {}, along_r = {};
  bool is_perturbed = true;
};

enum class Parity : std::uint8_t { axial, polar };

/// A background, and which of its perturbations are wanted.
struct Theory {
  SphericalMetric metric;
  std::vector<MatterField> fields;
  bool perturbs_metric = true;
  std::vector<Parity> parities;  // that are perturbed; the first is the one asked for
  Scalar multipole = 2;
  Scalar frequency;
};

/// The value on the background of the equation that varying one component of a field gives.
struct BackgroundEquation {
  std::string component;  // such as g_tt
  Scalar residual;
  bool is_implied = false;  // by the others, through the Bianchi identity
};

/// The field equations for a background whose functions are unknown.
struct BackgroundProblem {
  Symbol variable;
  std::vector<std::string> unknowns;  // a symbol such as f'' is a derivative of one
  std::vector<BackgroundEquation> equations;
};

/// Linear equations, and what they take to be nonzero.
struct PerturbationEquations {
  std::vector<std::string> unknowns;
  std::vector<Combination> equations;
  std::vector<Scalar> nonzero = {};
  Rewriting on_shell = {};  // of a background that is known only as numbers
};

}  // namespace qnmasym::inline theory
