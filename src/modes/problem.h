#pragma once

#include <memory>
#include <vector>

#include "modes/layout.h"
#include "modes/selection.h"

namespace qnmasym::inline modes {

/// A model at one set of parameter values. Its parts refer to each other, so it does not move.
struct Problem {
  Problem(std::shared_ptr<const Model> symbolic, Valuation parameters)
      : model(std::move(symbolic)), evaluate(std::move(parameters)), layout(lay_out(*model, evaluate)) {
    selections.reserve(model->sides.size());
    for (const Side& side : model->sides) selections.emplace_back(side, evaluate, layout.scale);
  }

  std::shared_ptr<const Model> model;
  Evaluator evaluate;
  Layout layout;
  std::vector<Selection> selections;  // one to a side
};

}  // namespace qnmasym::inline modes
