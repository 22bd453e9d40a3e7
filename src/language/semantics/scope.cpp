#include "language/semantics/scope.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "language/semantics/functions.h"
#include "language/syntax/suggestion.h"
#include "language/syntax/vocabulary.h"
#include "support/limits.h"

namespace qnmasym::inline language {
namespace {

constexpr std::array<const char*, 9> role_names{
    "the imaginary unit", "the variable", "the frequency", "a parameter",          "a shorthand",
    "an unknown",         "a point",      "a point",       "a separation constant"};

/// A common function that is not built in.
bool is_missing_function(std::string name) {
  constexpr std::array<std::string_view, 2> functions{"sign", "piecewise"};
  for (char& letter : name) letter = static_cast<char>(letter | ('a' ^ 'A'));
  return std::ranges::find(functions, name) != functions.end();
}

}  // namespace

void Scope::declare(const Node& name, Binding binding) {
  if (const Binding* earlier = find(name.text)) {
    const bool renamable = earlier->role == Role::variable || earlier->role == Role::frequency;
    name.place.fail(fmt::format(
        "{} is already {}{}", quoted(name.text), role_names.at(static_cast<size_t>(earlier->role)),
        renamable ? "; the 'variable' and 'frequency' statements choose those names" : ""));
  }
  if (std::ssize(bindings_) >= limits::names) {
    name.place.fail(fmt::format("more names than the limit of {}", limits::names));
  }
  bindings_.emplace(name.text, std::move(binding));
}

void Scope::withdraw_if(const std::function<bool(const Binding&)>& is_withdrawn, const std::string& reason) {
  std::erase_if(bindings_, [&](const auto& entry) {
    if (!is_withdrawn(entry.second)) return false;
    withdrawn_[entry.first] = reason;
    return true;
  });
}

void Scope::outlive(const Scope& block, const std::string& reason) {
  for (const auto& entry : block.bindings_) {
    if (!bindings_.contains(entry.first)) withdrawn_[entry.first] = reason;
  }
}

const Binding* Scope::find(const std::string& name) const {
  const auto found = bindings_.find(name);
  return found == bindings_.end() ? nullptr : &found->second;
}

const Binding& Scope::lookup(const Node& name) const {
  if (const Binding* binding = find(name.text)) return *binding;
  if (const auto gone = withdrawn_.find(name.text); gone != withdrawn_.end())
    name.place.fail(quoted(name.text) + " " + gone->second);
  if (const auto later = announced_.find(name.text); later != announced_.end()) {
    name.place.fail(
        fmt::format("{} is used before it is declared, on line {}", quoted(name.text), later->second.line()));
  }
  name.place.fail("unknown name " + quoted(name.text) + advice(name.text));
}

std::vector<std::string> Scope::fresh_names(const std::string& stem, int count) const {
  std::vector<std::string> names;
  for (int k = 1; k <= count; ++k) {
    names.push_back(stem + std::to_string(k));
    if (find(names.back()) != nullptr || announced_.contains(names.back()))
      return fresh_names(stem + stem[0], count);
  }
  return names;
}

std::string Scope::advice(const std::string& name) const {
  if (name == "i" || name == "j") return "; the imaginary unit is 'I'";
  if (name == "E" || name == "e") return "; declare it, or write exp(1) for Euler's number";
  if (name.ends_with('_') || name.starts_with('_'))
    return "; an index is one word, and follows its name directly, as in a_{lm}^2";
  if (name == "sqrt" || name == "root") return "; write sqrt(x) or root(f, k), with parentheses";
  if (function_name(name)) return "; declare it, or give the function of this name its arguments in brackets";
  if (is_missing_function(name))
    return fmt::format("; write it with {} or if", fmt::join(Functions::names(), ", "));
  std::vector<std::string> names{"sqrt", "root"};
  for (const auto& entry : bindings_) names.push_back(entry.first);
  std::string near = suggestion(name, names);
  // Two names run together are likelier than a misspelling.
  for (size_t cut = 1; cut < name.size(); ++cut) {
    if (find(name.substr(0, cut)) != nullptr && find(name.substr(cut)) != nullptr) {
      return "; did you mean " + quoted(name.substr(0, cut) + "*" + name.substr(cut)) + "?";
    }
  }
  if (near.empty() && name.size() > 2) near = suggestion(name, Functions::names());
  if (!near.empty()) return near;
  const auto variable =
      std::ranges::find(bindings_, Role::variable, [](const auto& entry) { return entry.second.role; });
  if (variable == bindings_.end()) return "; a number is needed here";
  return "; declare it with 'parameter', 'let', 'unknowns' or 'variable' (the variable is " +
         variable->first + ")";
}

}  // namespace qnmasym::inline language
