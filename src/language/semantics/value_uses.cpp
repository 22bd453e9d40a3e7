#include "language/semantics/value_uses.h"

namespace qnmasym::inline language {
namespace {

using Uses = std::map<std::string, const Node*>;

void collect(const Node& node, bool needs_value, Pins pins, Uses& uses) {
  if (needs_value && node.kind == Kind::name) uses[node.text] = &node;
  for (size_t k = 0; k < node.children.size(); ++k) {
    collect(node[k],
            needs_value || node.kind == Kind::background || (pins.in_roots && node.kind == Kind::root) ||
                (pins.in_exponents && node.kind == Kind::power && k == 1),
            pins, uses);
  }
}

}  // namespace

bool declares_name(const Node& statement) {
  const Kind kind = statement.kind;
  return kind == Kind::parameter || kind == Kind::let || kind == Kind::unknown || kind == Kind::point ||
         kind == Kind::separation;
}

const Node& declared_name(const Node& statement) {
  return statement.kind == Kind::name ? statement : declared_name(statement[0]);
}

Uses pinned_names(const std::vector<const Node*>& roots, const std::map<std::string, const Node*>& settings,
                  Pins pins) {
  Uses uses;
  // A name is declared before its uses, so one pass backwards follows every chain.
  for (size_t k = roots.size(); k-- > 0;) {
    const Node& root = *roots[k];
    const bool is_parameter = root.kind == Kind::parameter;
    if (const auto set = is_parameter ? settings.find(declared_name(root).text) : settings.end();
        set != settings.end())
      collect(*set->second, pins.in_settings, pins, uses);
    if (!is_parameter && root.kind != Kind::let && root.kind != Kind::point) {
      collect(root, false, pins, uses);
    } else if (root.children.size() == 2) {
      collect(root[1], uses.contains(declared_name(root).text) || (is_parameter && pins.in_values), pins,
              uses);
    }
  }
  return uses;
}

}  // namespace qnmasym::inline language
