#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "table/smooth_function.h"

namespace qnmasym::inline language {

/// The files that table() reads. Each column is fitted once, however often the system file is read.
class Tables {
 public:
  /// Contents by name.
  using Bundled = std::map<std::string, std::string_view>;
  /// Starts the name of a bundled table.
  static constexpr std::string_view bundled_prefix = "bundled:";

  /// Relative paths start from `folder`. Without one, no file is read, and every name is a bundled one.
  Tables(std::optional<std::filesystem::path> folder, Bundled bundled)
      : folder_(std::move(folder)), bundled_(std::move(bundled)) {}

  struct Column {
    std::shared_ptr<const SmoothFunction> function;
    std::string path;  // finds the file from any folder
  };
  /// Throws InputError.
  const Column& column(const std::string& name, const ColumnChoice& choice);

 private:
  std::optional<std::filesystem::path> folder_;
  Bundled bundled_;
  std::map<std::pair<std::string, ColumnChoice>, Column> columns_;
};

}  // namespace qnmasym::inline language
