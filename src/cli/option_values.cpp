#include "cli/option_values.h"

#include <fmt/format.h>

#include <array>

#include "support/errors.h"
#include "support/limits.h"
#include "support/split.h"
#include "sweep/grid.h"

namespace qnmasym::inline cli {
namespace {

std::string_view name_of(Format format) {
  constexpr std::array names{"text", "json", "jsonl", "csv", "latex", "mathematica"};
  return names.at(static_cast<size_t>(format));
}

std::optional<ExactValue> real_value(const std::string& text) {
  try {
    const ExactValue value = read_exact(text, "");
    return value.im.is_zero() ? std::optional(value) : std::nullopt;
  } catch (const InputError&) {
    return {};
  }
}

}  // namespace

int read_count(const std::string& text, std::string_view option, int least, int limit) {
  const std::optional<ExactValue> value = real_value(text);
  if (!value || !value->gaussian || !value->re.is_integer()) {
    throw InputError(fmt::format("{} needs a whole number, not '{}'", option, text));
  }
  if (value->re < least)
    throw InputError(fmt::format("{} {} is out of range: the least is {}", option, text, least));
  if (value->re > limit) throw InputError(fmt::format("{} {} is over the limit of {}", option, text, limit));
  return static_cast<int>(value->re.to_long());
}

double read_seconds(const std::string& text, std::string_view option) {
  const std::optional<ExactValue> value = real_value(text);
  if (!value || value->re.sign() <= 0) {
    throw InputError(fmt::format("{} needs a positive number of seconds, not '{}'", option, text));
  }
  if (value->re > limits::seconds) {
    throw InputError(fmt::format("{} {} is over the limit of {}", option, text, limits::seconds));
  }
  return value->re.to_double();
}

Setting read_setting(const std::string& text, std::string_view option) {
  const auto equals = text.find('=');
  Setting setting;
  if (equals != std::string::npos)
    setting = {trimmed(text.substr(0, equals)), trimmed(text.substr(equals + 1))};
  if (setting.name.empty() || setting.value.empty()) {
    throw InputError(fmt::format("{} needs NAME=VALUE, not '{}'", option, text));
  }
  return setting;
}

Shard read_shard(const std::string& text) {
  const auto parts = split_outside_brackets(text, '/');
  if (parts.size() != 2) throw InputError(fmt::format("--shard needs I/N, such as 1/4, not '{}'", text));
  const Shard shard{read_count(parts[0], "--shard", 1, limits::sweep_points),
                    read_count(parts[1], "--shard", 1, limits::sweep_points)};
  if (shard.index > shard.count) {
    throw InputError(fmt::format("--shard {} is out of range: I runs from 1 to N", text));
  }
  return shard;
}

ShardFiles read_shard_files(const std::vector<std::string>& words) {
  const int count = read_count(words.at(0), "--join", 1, limits::sweep_points);
  if (words.size() < 2) throw InputError("--join needs the number of shards, and then their files");
  return {count, {words.begin() + 1, words.end()}};
}

Format read_format(const std::string& text, const std::vector<Format>& allowed) {
  for (const Format format : allowed) {
    if (name_of(format) == text) return format;
  }
  throw InputError(fmt::format("--format {}: this command has {}", text, format_names(allowed)));
}

std::string format_names(const std::vector<Format>& formats) {
  std::string names;
  for (const Format format : formats)
    names += fmt::format("{}{}", names.empty() ? "" : ", ", name_of(format));
  return names;
}

}  // namespace qnmasym::inline cli
