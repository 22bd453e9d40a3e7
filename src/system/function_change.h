#pragma once

#include <map>
#include <optional>

#include "system/system.h"
#include "system/variable_change.h"

// Changes of variable that are not rational.
namespace qnmasym::inline system {

/// For image = function(variable): the variable, and each atom of the function, in terms of the image. The
/// function must be a chain in which Moebius maps alternate with exp, log, atan and powers, as tanh(x),
/// log(r - 2) and sqrt(1 - 2/r) are. Throws InputError otherwise.
std::map<Symbol, Scalar> inverted(const Scalar& function, Symbol variable, const Scalar& image);

/// A function of the variable in terms of the image, given the result of `inverted`.
Scalar in_terms_of_image(const Scalar& value, Symbol variable, std::map<Symbol, Scalar> inverse);

/// Moves the points and boundaries under such a change. What it cannot place is left out, with a note.
void map_points_through_functions(System& system, const VariableChange& change);

/// The exp(k r), with k > 0 at the parameters' values, through whose powers alone the matrix depends on r, if
/// there is one. For the potentials of Poeschl and Teller, Morse and Eckart, change_variable then gives a
/// rational system.
std::optional<Scalar> exponential_variable(const System& system);

}  // namespace qnmasym::inline system
