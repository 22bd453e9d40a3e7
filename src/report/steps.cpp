#include "report/steps.h"

#include <fmt/format.h>

#include <array>

#include "algebra/linear/linear.h"

namespace qnmasym::inline report {
namespace {

/// Writes the steps in w, which is t at a finite point and 1/t at infinity, so that w is z until a root of z
/// is needed.
class StepWriter {
 public:
  StepWriter(Page& page, const SolutionWriter& writer, const Asymptotics& result)
      : page_(page),
        writer_(writer),
        notation_(writer.notation()),
        steps_(result.steps),
        direction_(result.request.point.position ? 1 : -1) {}

  void write(int index) {
    const ReductionStep& step = steps_[index];
    const std::string origin = step.from == index - 1 ? "" : fmt::format(", from step {}", step.from);
    page_.heading(fmt::format("Step {}{}: {}", index, origin, title(step.kind)));
    explain(step);
    write_system(step);
  }

  void write(const Block& block, int number) {
    const std::string w = variable(block.ramification);
    page_.heading(fmt::format("Exponential part {}: exponents and series", number));
    if (block.ramification > 1)
      page_.line(1, "In the variable with " + substitution(block.ramification, block.scale) + ":");
    write_roots(block.field);
    page_.sum(1, notation_.name("Upsilon") + " =",
              terms(Polynomial(block.exponential).times_power(1), -1, w));
    const std::string gauge =
        notation_.product({notation_.function("exp", notation_.name("Upsilon")), "T", "Z"});
    page_.line(1, "In the original system, " + page_.math("Y = " + gauge) +
                      " leaves a recurrence for the series of " + page_.math("Z") + ", which starts as " +
                      page_.math(w + "^J") + ".");
    page_.matrix(1, "T", gauge_cells(block.equation.gauge, w));
    write_matrix("J", block.equation.exponent_matrix() * direction_);
    for (const Family& family : block.families) {
      if (family.offsets.size() == 1) continue;
      page_.line(
          1, fmt::format("{} eigenvalues of {} are equal or differ by integers, so logarithms may appear.",
                         family.offsets.size(), page_.math("J")));
    }
  }

 private:
  static const char* title(ReductionStep::Kind kind) {
    constexpr std::array titles{"the system",
                                "splitting",
                                "exponential shift",
                                "integration",
                                "shearing",
                                "ramification",
                                "exponential shift in a new variable"};
    return titles.at(static_cast<size_t>(kind));
  }

  void explain(const ReductionStep& step) {
    const std::string w = variable(step.ramification);
    switch (step.kind) {
      case ReductionStep::Kind::start:
        return;
      case ReductionStep::Kind::split:
        return explain_split(step);
      case ReductionStep::Kind::shear:
        return explain_shear(step);
      case ReductionStep::Kind::ramify:
        return page_.line(1, "The leading matrix is nilpotent and no shearing lowers its rank. Put " +
                                 substitution(step.ramification, step.scale) + ".");
      case ReductionStep::Kind::shift:
        page_.line(1, "The leading matrix has one eigenvalue, which goes into the exponential.");
        break;
      case ReductionStep::Kind::integrate:
        page_.line(1, "One equation is left, and its unbounded terms integrate directly.");
        break;
      case ReductionStep::Kind::rescale:
        page_.line(1, "The non-zero eigenvalues just found belong to a fractional power. Put " +
                          substitution(step.ramification, step.scale) + " and follow one of them.");
        break;
    }
    write_roots(join(step.exponential.field(), step.scale.field()));
    page_.sum(1, notation_.name("Upsilon") + page_.either(" \\mathrel{+}=", " +="),
              terms(step.exponential, -1, w));
  }

  void explain_split(const ReductionStep& step) {
    const std::string s = notation_.name(writer_.fresh_name("s"));
    const Polynomial factor = step.factor.stretched(direction_, 1).monic();
    page_.line(1, "The leading matrix has different eigenvalues, so the system decouples to all orders.");
    page_.line(1, "Keep the first block in the basis " + page_.math("P") + ", with the " +
                      (factor.degree() == 1 ? "eigenvalue " + page_.math(writer_(-factor[0]))
                                            : "roots of " + page_.math(notation_.polynomial(factor, s))) +
                      ".");
    write_roots(factor.field());
    write_matrix("P", step.basis);
  }

  void explain_shear(const ReductionStep& step) {
    const ReductionStep& before = steps_[step.from];
    const std::string outcome = step.pole < before.pole
                                    ? "lowers the pole"
                                    : fmt::format("lowers it to {}", column_space(step.terms[0]).dimension());
    page_.line(1, fmt::format("The leading matrix is nilpotent, of rank {}. {} {}.",
                              column_space(before.terms[0]).dimension(),
                              page_.math(page_.either("Y \\to P Y", "Y -> P*Y")), outcome));
    std::vector<Matrix> gauge(2, Matrix(step.basis.rows(), step.basis.rows()));
    for (int j = 0; j < step.basis.rows(); ++j) {
      gauge[step.powers[j]].set_block(0, j, step.basis.block(0, j, step.basis.rows(), 1));
    }
    page_.matrix(1, "P", gauge_cells(gauge, variable(step.ramification)));
  }

  void write_system(const ReductionStep& step) {
    const std::string w = variable(step.ramification);
    const std::string by = step.ramification == 1 ? writer_.variable() : w;
    std::vector<std::string> sum;
    for (int k = 0; k < std::ssize(step.terms); ++k) {
      const int power = (k - step.pole) * direction_ - 1;
      const std::string name = notation_.name("M" + std::to_string(k));
      sum.push_back(power == 0 ? name : notation_.product({name, notation_.power(w, power)}));
    }
    sum.push_back(page_.either("\\dots", "..."));
    page_.line(1, page_.math(fmt::format("dY/d{} = {}", page_.either(" ", "") + by,
                                         notation_.product({Notation::grouped(Notation::sum(sum)), "Y"}))) +
                      (step.pole == 0 ? ", which is regular: the exponential is complete." : ""));
    for (size_t k = 0; k < step.terms.size(); ++k) {
      write_matrix(notation_.name("M" + std::to_string(k)), step.terms[k] * direction_);
    }
  }

  void write_roots(const FieldPtr& field) {
    for (const FieldPtr& root : named_roots(ground_field(), field)) {
      if (root->root == Root::any)
        page_.line(1, "Here " + page_.math(writer_.defining_polynomial(root) + " = 0") + ".");
    }
  }

  void write_matrix(const std::string& name, const Matrix& matrix) {
    page_.matrix(1, name, gauge_cells({matrix}, ""));
  }

  std::string variable(int ramification) const {
    return ramification == 1 ? writer_.local() : notation_.name(writer_.fresh_name("w"));
  }

  std::string substitution(int ramification, const Scalar& scale) const {
    return page_.math(writer_.local() + " = " +
                      writer_.term({ramification, 0, scale.pow(direction_)}, variable(ramification)));
  }

  /// The terms of a polynomial in t^sign, the dominant one first.
  std::vector<std::string> terms(const Polynomial& p, int sign, const std::string& w) const {
    std::vector<std::string> texts;
    for (int j = 0; j <= p.degree(); ++j) {
      const int k = sign > 0 ? j : p.degree() - j;
      if (!p[k].is_zero()) texts.push_back(writer_.term({k * sign * direction_, 0, p[k]}, w));
    }
    return texts;
  }

  std::vector<std::vector<std::string>> gauge_cells(const std::vector<Matrix>& gauge,
                                                    const std::string& w) const {
    std::vector<std::vector<std::string>> rows(gauge[0].rows());
    for (int i = 0; i < gauge[0].rows(); ++i) {
      for (int j = 0; j < gauge[0].columns(); ++j) {
        std::vector<Scalar> entry(gauge.size());
        for (size_t k = 0; k < gauge.size(); ++k) entry[k] = gauge[k](i, j);
        rows[i].push_back(Notation::sum(terms(Polynomial(std::move(entry)), 1, w)));
      }
    }
    return rows;
  }

  Page& page_;
  const SolutionWriter& writer_;
  const Notation& notation_;
  const std::vector<ReductionStep>& steps_;
  int direction_;
};

}  // namespace

void write_steps(Page& page, const SolutionWriter& writer, const Asymptotics& result) {
  page.heading("The reduction");
  page.line(1,
            "Only one of a set of conjugate branches is followed, so a new root means each of its values.");
  StepWriter steps(page, writer, result);
  for (int k = 0; k < std::ssize(result.steps); ++k) steps.write(k);
  for (int number = 0; const Block& block : result.expansion.blocks) steps.write(block, ++number);
}

std::string residual_text(const Page& page, const SolutionWriter& writer, const Residual& residual) {
  if (!residual.power) return "Verified: it solves the system exactly.";
  const Notation& notation = writer.notation();
  const std::string size = writer.order_of(*residual.power - 1, residual.log);
  const std::string factor = notation.product({notation.function("exp", notation.name("Upsilon")),
                                               writer.local() + "^" + notation.name("Delta"), size});
  const std::string left =
      "dY/d" + page.either(" ", "") + writer.variable() + " - " + notation.product({"M", "Y"});
  return (residual.passed ? "Verified: " : "FAILED: ") + page.math(left + " = " + factor) +
         (residual.passed ? ", as the truncation allows." : ", which the truncation does not explain.");
}

}  // namespace qnmasym::inline report
