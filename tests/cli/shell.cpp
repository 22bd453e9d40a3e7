#include "cli/shell.h"

#include <fmt/format.h>
#include <sys/wait.h>

#include <cstdlib>
#include <fstream>
#include <sstream>

#include "report/rows/columns.h"

namespace qnmasym {

const std::string poschl_teller = R"(parameter V0 = 5/4
let f = 1 - r^2
unknowns psi
equation f*(f*psi')' + omega^2*psi = f*V0*psi
boundary -1 ingoing
boundary 1 outgoing
)";

void Shell::SetUp() {
  std::string name = std::filesystem::temp_directory_path() / "qnmasym-test-XXXXXX";
  ASSERT_NE(mkdtemp(name.data()), nullptr);
  folder_ = name;
  write("pt.sys", poschl_teller);
}

void Shell::TearDown() { std::filesystem::remove_all(folder_); }

Outcome Shell::run(const std::string& script) const {
  write(".script", script);
  const std::string command =
      fmt::format("cd '{}' && PATH='{}':\"$PATH\" bash -o pipefail .script >.out 2>.err </dev/null",
                  folder_.string(), BINARY_DIR);
  const int status = std::system(command.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read(".out"), read(".err")};
}

std::string Shell::output(const std::string& script) const {
  const Outcome outcome = run(script);
  EXPECT_EQ(outcome.status, 0) << script << '\n' << outcome.err;
  return outcome.out;
}

void Shell::expect_refusal(const std::string& script, const std::string& words) const {
  const Outcome outcome = run(script);
  EXPECT_EQ(outcome.status, 2) << script;
  EXPECT_EQ(outcome.out, "") << script;
  EXPECT_PRED2(has, outcome.err, words) << script;
}

void Shell::write(const std::string& name, const std::string& text) const {
  std::ofstream(folder_ / name) << text;
}

std::string Shell::read(const std::string& name) const {
  std::ostringstream text;
  text << std::ifstream(folder_ / name).rdbuf();
  return text.str();
}

std::vector<Record> read_csv(const std::string& text) {
  std::istringstream lines(text);
  std::string line;
  std::getline(lines, line);
  const Cells header = csv_cells(line);
  std::vector<Record> rows;
  while (std::getline(lines, line)) {
    const Cells cells = csv_cells(line);
    EXPECT_EQ(cells.size(), header.size()) << line;
    Record& row = rows.emplace_back();
    for (size_t i = 0; i < std::min(cells.size(), header.size()); ++i) row[header[i]] = cells[i];
  }
  return rows;
}

std::complex<double> omega_of(const Record& row) {
  return {std::stod(row.at("re")), std::stod(row.at("im"))};
}

std::complex<double> number_in(const Record& row, const std::string& key) {
  return {std::stod(row.at(key + ".re")), std::stod(row.at(key + ".im"))};
}

void expect_number(const Record& row, const std::string& key, std::complex<double> exact, double doubt) {
  const double error = std::stod(row.at(key + ".error"));
  EXPECT_LE(std::abs(number_in(row, key) - exact), error + doubt + 1e-15 * std::abs(exact)) << key;
  EXPECT_LE(error, 1e-10 * std::abs(exact)) << key;
}

bool has(const std::string& text, const std::string& part) { return text.find(part) != std::string::npos; }

}  // namespace qnmasym
