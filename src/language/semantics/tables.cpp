#include "language/semantics/tables.h"

#include "support/errors.h"

namespace qnmasym::inline language {

const Tables::Column& Tables::column(const std::string& name, const ColumnChoice& choice) {
  const auto key = std::pair(name, choice);
  if (const auto known = columns_.find(key); known != columns_.end()) return known->second;
  if (const bool prefixed = name.starts_with(bundled_prefix); prefixed || !folder_) {
    const std::string bare = name.substr(prefixed ? bundled_prefix.size() : 0);
    const auto found = bundled_.find(bare);
    if (found == bundled_.end()) throw InputError("no bundled table is named '" + bare + "'");
    return columns_[key] = {
               std::make_shared<const SmoothFunction>(SmoothFunction::parse(bare, found->second, choice)),
               std::string(bundled_prefix) + bare};
  }
  std::error_code fault;
  const std::filesystem::path path = *folder_ / name, full = std::filesystem::weakly_canonical(
                                                          std::filesystem::absolute(path, fault), fault);
  return columns_[key] = {std::make_shared<const SmoothFunction>(SmoothFunction::read(path, choice, name)),
                          fault ? path : full};
}

}  // namespace qnmasym::inline language
