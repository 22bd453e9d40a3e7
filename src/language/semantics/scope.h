#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "language/syntax/syntax.h"
#include "system/expression.h"
#include "system/jet.h"

namespace qnmasym::inline language {

/// The value of an expression in a file: a free term plus multiples of jets, none of them zero.
struct LinearForm {
  Expression free = 0;
  std::map<Jet, Expression> jets;
};

enum class Role : std::uint8_t {
  constant,
  variable,
  frequency,
  parameter,
  shorthand,
  unknown,
  point,
  infinity,
  separation
};

struct Binding {
  Role role = Role::constant;
  LinearForm form;
  std::optional<Scalar> value;       // of a parameter, even while its form is a symbol
  bool piecewise = false;            // whether the form holds only in the piece that is being read
  const Node* definition = nullptr;  // of a shorthand, from which its other pieces follow
};

/// The names declared so far.
class Scope {
 public:
  /// Declares a name that no statement has declared.
  void predefine(const std::string& name, Binding binding) { bindings_[name] = std::move(binding); }
  void declare(const Node& name, Binding binding);
  /// Notes a name that a later statement declares, for the message if it is used too early.
  void announce(const Node& name) { announced_.try_emplace(name.text, name.place); }
  /// Takes names out of use. One that is looked up before it is declared again fails with the reason.
  void withdraw_if(const std::function<bool(const Binding&)>& is_withdrawn, const std::string& reason);
  /// Takes over the names of a block that has ended, as withdrawn ones.
  void outlive(const Scope& block, const std::string& reason);

  /// Takes over the names of another scope that this one lacks.
  void adopt(const Scope& other) { bindings_.insert(other.bindings_.begin(), other.bindings_.end()); }

  const Binding* find(const std::string& name) const;
  /// Fails with the most helpful message if the name is not declared.
  const Binding& lookup(const Node& name) const;
  /// stem1, stem2, ..., with the stem repeated until none of them is declared.
  std::vector<std::string> fresh_names(const std::string& stem, int count) const;

 private:
  std::string advice(const std::string& name) const;

  std::map<std::string, Binding> bindings_;
  std::map<std::string, Place> announced_;
  std::map<std::string, std::string> withdrawn_;
};

}  // namespace qnmasym::inline language
