#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "language/semantics/load.h"
#include "sweep/plan.h"

// The command line as plain data. Counts are within their limits; expressions are still text.
namespace qnmasym::inline cli {

enum class Command : std::uint8_t {
  asymptotics,
  qnm,
  scatter,
  connect,
  response,
  evolve,
  background,
  info,
  reduce,
  systems
};
enum class Format : std::uint8_t { text, json, jsonl, csv, latex, mathematica };

struct AsymptoticsOptions {
  std::optional<std::string> at;
  int order = 3;
  bool steps = false;
  bool verify = false;
  std::optional<std::string> normalise;
};

struct QnmOptions {
  std::optional<int> resolution, modes, lowest, highest;
  std::optional<std::string> window, near;
  std::optional<int> digits;
  bool raw = false;
  bool trace = false;
  bool prove = false;
  std::optional<std::string> plot;
  std::optional<int> profile;             // the mode, counted from 0 as listed
  std::optional<std::string> profile_of;  // a separation constant, for its eigenfunction
  int points = 200;                       // of the profile
  bool excitation = false;
  std::vector<std::string> derivatives;
  std::vector<std::string> equations, solved_for, varied, series;  // --solve, --for, --over and --series
  std::optional<std::string> minimise, maximise;
  bool merge = false;
};

/// Of `response` and `evolve`.
struct DrivenOptions {
  bool profile = false;
  int points = 200;
  std::array<std::vector<std::string>, 2> data;  // --initial and --velocity
  std::optional<std::string> at;
  std::string times;
};

/// Of `scatter` and `connect`, and of those two.
struct ScatteringOptions {
  std::string omega;
  std::optional<int> digits;
  std::optional<std::string> plot;
};

struct BackgroundOptions {
  std::optional<int> digits;
  std::optional<std::string> plot;
  int points = 200;  // of the profile
};

struct ReduceOptions {
  std::optional<std::string> gauge;     // a matrix
  std::optional<std::string> variable;  // NAME = EXPRESSION
  bool schrodinger = false, steps = false, background = false;
  std::optional<std::string> plot;  // only with schrodinger
};

struct Options {
  Command command = Command::systems;
  std::string file;  // for `systems`, the entry to print, if any
  std::vector<Setting> settings;
  Format format = Format::text;  // one that the command has
  std::optional<std::string> output;
  std::optional<double> timeout;  // seconds
  std::vector<Setting> sweeps;
  SweepPlan plan;  // its `jobs` are the threads of a single run
  AsymptoticsOptions asymptotics;
  QnmOptions qnm;
  ScatteringOptions scattering;
  DrivenOptions driven;
  BackgroundOptions background;
  ReduceOptions reduce;
};

}  // namespace qnmasym::inline cli
