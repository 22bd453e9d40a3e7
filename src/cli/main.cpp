#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>

#include "cli/arguments.h"
#include "cli/commands.h"
#include "cli/process.h"
#include "support/errors.h"
#include "support/failure.h"
#include "support/platform.h"

namespace qnmasym::inline cli {
namespace {

bool same_file(const std::optional<std::string>& a, const std::optional<std::string>& b) {
  namespace fs = std::filesystem;
  if (!a || !b) return false;
  std::error_code ignored;
  if (fs::exists(*a, ignored)) return fs::is_regular_file(*a, ignored) && fs::equivalent(*a, *b, ignored);
  return fs::path(*a).lexically_normal() == fs::path(*b).lexically_normal();
}

/// Refuses, before any work, files that cannot be written or that would overwrite another of the run.
void check_destinations(const Options& options) {
  const auto& plot = options.qnm.plot          ? options.qnm.plot
                     : options.background.plot ? options.background.plot
                     : options.scattering.plot ? options.scattering.plot
                                               : options.reduce.plot;
  if (plot) {
    if (!plot->ends_with(".svg") && !plot->ends_with(".SVG")) {
      throw InputError(fmt::format("--plot writes SVG, so the name '{}' must end in .svg", *plot));
    }
    if (same_file(plot, options.output)) throw InputError("--plot and -o name the same file");
    const Output writable(plot);
  }
  std::error_code ignored;
  if (options.command != Command::systems && std::filesystem::exists(options.file, ignored) &&
      (same_file(options.file, options.output) || same_file(options.file, plot))) {
    throw InputError(fmt::format("the output would overwrite the system file '{}'", options.file));
  }
  if (!options.plan.join) return;
  for (const std::string& path : options.plan.join->paths) {
    if (same_file(path, options.output) || same_file(path, plot))
      throw InputError(fmt::format("the output would overwrite the shard '{}'", path));
  }
}

int run(const Options& options) {
  if (options.timeout) start_timeout(*options.timeout);
  check_destinations(options);
  Output output(options.output);
  switch (options.command) {
    case Command::asymptotics:
      return run_asymptotics(options, output);
    case Command::qnm:
      return run_qnm(options, output);
    case Command::scatter:
      return run_scatter(options, output);
    case Command::connect:
      return run_connect(options, output);
    case Command::response:
      return run_response(options, output);
    case Command::evolve:
      return run_evolve(options, output);
    case Command::background:
      return run_background(options, output);
    case Command::info:
      return run_info(options, output);
    case Command::reduce:
      return run_reduce(options, output);
    case Command::systems:
      return run_systems(options, output);
  }
  return 2;
}

}  // namespace
}  // namespace qnmasym::inline cli

int main(int argc, char** argv) {
  using namespace qnmasym;
  install_failure_handlers();
  keep_freed_memory();
  try {
    const auto parsed = parse_arguments(argc, argv);
    if (const auto* options = std::get_if<Options>(&parsed)) return run(*options);
    Output().write(std::get<std::string>(parsed));
    return 0;
  } catch (const ClosedPipe&) {
    return 0;
  } catch (const LocatedError& error) {
    const std::string text = error.what();
    write_all(STDERR_FILENO, text.ends_with('\n') ? text : text + '\n');
    return 2;
  } catch (const InputError& error) {
    print_error(error.what());
    return 2;
  } catch (const std::exception&) {
    print_error(current_failure());
    return 1;
  }
}
