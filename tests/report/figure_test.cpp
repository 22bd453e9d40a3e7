#include "report/plot/figure.h"

#include <gtest/gtest.h>

#include <cmath>
#include <set>

#include "report/plot/axis.h"
#include "report/rows/columns.h"

namespace qnmasym {
namespace {

TEST(Figure, NamesStayText) {
  Figure figure;
  figure.title = figure.x_label = figure.y_label = "<b>&";
  figure.curves = {{"<b>&", Mark::line, 0, {{0, 0}, {1, 1}}}};
  const std::string text = svg(figure);
  EXPECT_EQ(text.find("<b>"), std::string::npos);
  EXPECT_NE(text.find("&lt;b&gt;&amp;"), std::string::npos);
}

TEST(Figure, NoDataOrInfiniteDataGivesFiniteCoordinates) {
  Figure figure;
  for (const PlotPoint point : {PlotPoint{NAN, 1}, PlotPoint{1, HUGE_VAL}, PlotPoint{2, 2}}) {
    figure.curves.push_back({"", Mark::line, 0, {point, point}});
    const std::string text = svg(figure);
    EXPECT_EQ(text.find("nan"), std::string::npos);
    EXPECT_EQ(text.find("inf"), std::string::npos);
  }
}

TEST(Axis, HasAFewDistinctLabelsAtAnyScale) {
  for (double width = 1e-12; width < 1e12; width *= 1.7) {
    for (const double low : {0.0, -width / 3, 1000 * width}) {
      const Axis axis({low, low + width});
      std::multiset<std::string> labels;
      for (const auto& tick : axis.ticks()) {
        if (!tick.label.empty()) labels.insert(tick.label);
      }
      EXPECT_TRUE(labels.size() >= 3 && labels.size() <= 9) << low << ' ' << width;
      for (const auto& label : labels) EXPECT_EQ(labels.count(label), 1) << label;
    }
  }
}

TEST(Csv, QuotedCellsComeBack) {
  const Cells cells{"", "a,b", "say \"so\"", "\"", "plain", ""};
  std::string line = csv_line(cells);
  EXPECT_EQ(line, ",\"a,b\",\"say \"\"so\"\"\",\"\"\"\",plain,\n");
  line.pop_back();
  EXPECT_EQ(csv_cells(line), cells);
}

}  // namespace
}  // namespace qnmasym
