#pragma once

/// The sizes past which input is refused. docs/commands.md lists them.
namespace qnmasym::limits {

constexpr long file_bytes = 4L << 20;
constexpr long tokens = 500'000;
constexpr int names = 10'000;
constexpr int name_length = 200;
constexpr int nesting = 200;
constexpr int degree = 256;
constexpr long terms = 50'000;
constexpr long number_bits = 100'000;
constexpr long expansion_work = 120'000'000;  // machine-word products in multiplying out one file
constexpr long elimination_work = 1'500'000'000;
constexpr int input_field_degree = 64;  // of all the roots in one file
constexpr int symbols = 60;
constexpr int derivative_order = 64;
constexpr int dimension = 64;
constexpr int equations = 256;
constexpr int tensor_rank = 6;
constexpr long lagrangian_terms = 5'000'000;  // multiplied out in varying one
constexpr int field_degree = 512;
constexpr int order = 10'000;
constexpr int resolution = 500;
constexpr int eigenproblem = 4'000;
constexpr int digits = 2'000;
constexpr int modes = 500;
constexpr long sweep_points = 1'000'000;
constexpr int jobs = 256;
constexpr int profile_points = 100'000;
constexpr int seconds = 100'000'000;
constexpr long table_lines = 2'000'000;
constexpr long table_bytes = 256L << 20;

}  // namespace qnmasym::limits
