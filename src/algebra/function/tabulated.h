#pragma once

#include <functional>
#include <memory>
#include <string>

#include "algebra/function/atom.h"

namespace qnmasym::inline table {
class SmoothFunction;
}

namespace qnmasym::inline algebra {

/// A function that is known by its samples.
struct Tabulated {
  std::shared_ptr<const SmoothFunction> function;
  std::string call;  // as in a file, up to the argument: table("data.csv", 2
  std::function<Ball(const Ball& argument, int derivative)> evaluate;
};

}  // namespace qnmasym::inline algebra
