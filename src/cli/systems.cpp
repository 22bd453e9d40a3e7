#include <fmt/format.h>

#include <algorithm>

#include "cli/catalogue.h"
#include "cli/commands.h"
#include "support/errors.h"

namespace qnmasym::inline cli {
namespace {

/// The first sentence of the comment that opens the file.
std::string description(std::string_view text) {
  std::string comment;
  while (text.starts_with("# ")) {
    const size_t end = std::min(text.find('\n'), text.size());
    comment += std::string(text.substr(2, end - 2)) + ' ';
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return comment.substr(0, std::min(comment.find(". "), comment.size() - 1));
}

std::string listing() {
  size_t width = 0;
  for (const auto& entry : catalogue()) width = std::max(width, entry.name.size());
  std::string text;
  for (const auto& entry : catalogue()) {
    text += fmt::format("{:{}}  {}\n", entry.name, width, description(entry.text));
  }
  return text;
}

}  // namespace

int run_systems(const Options& options, Output& output) {
  if (options.file.empty()) {
    output.write(listing());
    return 0;
  }
  const CatalogueEntry* entry = find_in_catalogue(options.file);
  if (entry == nullptr) {
    throw InputError(
        fmt::format("no bundled system is named '{}'; `qnmasym systems` lists them", options.file));
  }
  output.write(entry->text);
  return 0;
}

}  // namespace qnmasym::inline cli
