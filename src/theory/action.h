#pragma once

#include <optional>

#include "theory/geometry.h"
#include "theory/theory.h"

namespace qnmasym::inline theory {

/// Without denominators, and with a leading number of 1, so that equations that are multiples look alike.
Combination normalised(Combination equation);

/// The fields of a theory, perturbed in the Regge-Wheeler gauge, and the equations that a Lagrangian of them
/// gives. Faults are thrown as InputError.
class Action {
 public:
  Action(const Theory& theory, RadialAlgebra algebra);

  GenericFunctions& functions() { return functions_; }
  ActionTape& tape() { return tape_; }
  Geometry& geometry() { return *geometry_; }
  /// In the order of Theory::fields: each with those covariant derivatives that do not follow from it.
  const std::vector<std::vector<Tensor>>& fields() const { return fields_; }

  /// Comes before the two below.
  void vary(Component lagrangian);
  /// Those that do not hold whatever the background's functions are.
  std::vector<BackgroundEquation> background_equations();
  /// Those of the parity asked for, and all that are coupled to them.
  PerturbationEquations perturbation_equations(const Rewriting& on_shell = {});

 private:
  struct Unknown {
    std::string name;
    Parity parity;
    bool follows_metric = false;  // beside a monopole, a vector's parity is the opposite of the metric's
  };
  /// A component of a field that is varied. One with a spin weight comes with its mirror image.
  struct Varied {
    std::string name;
    int spin;
    Component component, mirror;
    Linearised equation = {}, mirror_equation = {};
  };
  /// The unknowns of a vector's polar part, by their numbers; -1 for one that is absent.
  struct Potential {
    int along_t, along_r, angular;
    const MatterField* field;
  };

  bool has_harmonic(int spin) const;
  /// Its number, or -1 if the perturbation has no such part.
  int declare(const std::string& name, Parity parity, int spin);
  Expression unknown(int number) { return number < 0 ? 0 : functions_.unknown(number); }
  Component varied(const std::string& name, const Expression& linear);
  std::pair<Component, Component> varied(const std::string& name, int spin, const Expression& polar,
                                         const Expression& axial);
  Tensor metric_variation();
  Tensor scalar_field(const MatterField& field);
  std::vector<Tensor> vector_field(const MatterField& field);
  bool is_gauge_field(const Potential& potential, const std::vector<Combination>& equations) const;
  std::vector<bool> coupled_unknowns(const std::vector<Combination>& equations) const;

  Theory theory_;
  Scalar harmonic_;  // l (l + 1)
  GenericFunctions functions_;
  ActionTape tape_;
  MetricFunctions metric_;
  std::vector<Unknown> unknowns_;
  std::vector<Varied> varied_;
  std::vector<Potential> potentials_;
  std::vector<std::vector<Tensor>> fields_;
  std::optional<Geometry> geometry_;
};

}  // namespace qnmasym::inline theory
