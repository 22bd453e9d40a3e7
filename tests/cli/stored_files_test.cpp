#include <nlohmann/json.hpp>

#include "cli/shell.h"

namespace qnmasym {
namespace {

using Json = nlohmann::json;

class StoredFiles : public Shell {
 protected:
  void SetUp() override {
    Shell::SetUp();
    output("cp '" SYSTEMS_DIR "'/../tests/cli/format1/* . && chmod u+w *");
  }
};

const std::string charges = " --modes 2 --sweep Q=0.1:0.6:0.1 --format ";

void expect_same_mode(const Json& a, const Json& b) {
  const auto error = [](const Json& mode) { return std::stod(mode["error"].get<std::string>()); };
  EXPECT_LE(std::hypot(a["re"].get<double>() - b["re"].get<double>(),
                       a["im"].get<double>() - b["im"].get<double>()),
            error(a) + error(b));
  for (const auto& [key, value] : a.items()) EXPECT_TRUE(b.contains(key)) << key;
}

TEST_F(StoredFiles, SystemsGiveTheModesAndTheFieldsTheyGave) {
  for (const std::string name : {"poschl_teller", "reissner_nordstrom", "axial_einstein", "reduced"}) {
    const Json stored = Json::parse(read(name + ".json"));
    const Json now = Json::parse(output("qnmasym qnm " + name + ".sys --modes 2 --format json"));
    for (const auto& [key, value] : stored.items()) EXPECT_TRUE(now.contains(key)) << name << ' ' << key;
    for (const char* key : {"format", "parameters", "convention", "digits", "mirror_images_omitted"})
      EXPECT_EQ(now[key], stored[key]) << name;
    ASSERT_EQ(now["modes"].size(), 2) << name;
    for (int n = 0; n < 2; ++n) expect_same_mode(stored["modes"][n], now["modes"][n]);
  }
}

TEST_F(StoredFiles, HalfFinishedSweepsKeepTheirRowsAndGainTheRest) {
  for (const std::string format : {"csv", "jsonl", "text"}) {
    const std::string command = "qnmasym qnm reissner_nordstrom.sys" + charges + format;
    const std::string before = read("half." + format);
    output(command + " --resume -o half." + format);
    EXPECT_EQ(read("half." + format), before + output(command + " | tail -n 4")) << format;
  }
}

TEST_F(StoredFiles, AnotherSystemDoesNotResumeThem) {
  output("sed 's/omega^2/1.0000001*&/' reissner_nordstrom.sys > other.sys");
  for (const std::string format : {"csv", "jsonl", "text"}) {
    const std::string before = read("half." + format);
    expect_refusal("qnmasym qnm other.sys" + charges + format + " --resume -o half." + format, "differently");
    EXPECT_EQ(read("half." + format), before);
  }
}

TEST_F(StoredFiles, ShardsJoinUnlessOneHasLostARow) {
  const std::string command =
      "qnmasym qnm poschl_teller.sys --window 0.5:3,-2:0 --sweep V0=1:4 --format csv --join 2 shard*";
  const auto rows = read_csv(output(command));
  ASSERT_EQ(rows.size(), 8);
  for (const Record& row : rows) EXPECT_EQ(row.at("branch"), row.at("mode"));
  EXPECT_PRED2(has, run("sed -i '$d' shard2.csv; " + command).err, "shard 2/2 is unfinished");
}

TEST_F(StoredFiles, RowsThatNameAnAlgebraicNumberResume) {
  const std::string before = read("radical.csv");
  output(
      "qnmasym qnm reissner_nordstrom.sys --modes 1 --set 'Q=2^(-1/3)' --sweep l=2:5 --format csv --resume "
      "-o radical.csv");
  EXPECT_TRUE(read("radical.csv").starts_with(before));
  EXPECT_EQ(read_csv(read("radical.csv")).size(), 4);
}

TEST_F(StoredFiles, CsvWithUnguardedCellsResumes) {
  const std::string before = read("negative.csv");
  output(
      "qnmasym qnm reissner_nordstrom.sys --modes 1 --sweep Q=-1/3,-1/6,-1/7,-1/9 --format csv --resume -o "
      "negative.csv");
  const std::string after = read("negative.csv");
  EXPECT_TRUE(after.starts_with(before));
  EXPECT_PRED2(has, after.substr(before.size()), "'-1/9,");
  for (const Record& row : read_csv(after)) EXPECT_EQ(row.at("branch"), "0");
}

}  // namespace
}  // namespace qnmasym
