#include "formal/solutions.h"

#include <algorithm>

#include "algebra/field/factor.h"
#include "formal/echelon.h"
#include "formal/local_system.h"
#include "formal/signs.h"

namespace qnmasym::inline formal {
namespace {

/// The sum of terms[k][j] t^(first + k) log(t)^j / j!, with a column to each solution of a family.
struct Table {
  int first = 0;
  FamilySeries terms;
};

/// row . Y, up to the same power as Y less the order of the row's pole.
Table applied(const LocalRow& row, const Table& y) {
  const int pole = row.denominator.valuation(), columns = y.terms[0][0].columns();
  const Scalar scale = row.denominator[pole].inverse();
  std::vector<Matrix> above;
  for (int i = 0; const Polynomial& numerator : row.numerators) {
    while (std::ssize(above) <= numerator.degree()) above.emplace_back(1, y.terms[0][0].rows());
    for (int k = 0; k <= numerator.degree(); ++k) above[k](0, i) = numerator[k];
    ++i;
  }
  size_t logs = 1;
  for (const LogTerms& term : y.terms) logs = std::max(logs, term.size());
  Table result{-pole, FamilySeries(y.terms.size())};
  for (int m = 0; m < std::ssize(y.terms); ++m) {
    for (size_t j = 0; j < logs; ++j) {
      MatrixSum sum(1, columns);
      for (int k = 0; k <= m && k < std::ssize(above); ++k) {
        if (j < y.terms[m - k].size()) sum.add_product(above[k], y.terms[m - k][j]);
      }
      for (int k = 1; k <= m && pole + k <= row.denominator.degree(); ++k) {
        sum.add(result.terms[m - k][j], -row.denominator[pole + k]);
      }
      result.terms[m].push_back(sum.result() * scale);
    }
  }
  return result;
}

/// One value of t at a given x: t = root x^(1/ramification). A constant in log t only changes the basis.
class Sheet {
 public:
  Sheet(Adjoined root, int ramification, bool at_infinity)
      : root_(std::move(root)), inverse_(root_.value.inverse()), step_(at_infinity ? -1 : 1, ramification) {}

  const FieldPtr& field() const { return root_.field; }
  /// The power of z that t is.
  const Rational& step() const { return step_; }

  /// coefficient t^power log(t)^log / log!
  SeriesTerm term(const Scalar& coefficient, int power, int log) {
    Rational weight = 1;
    for (int j = 1; j <= log; ++j) weight = weight * step_ / j;
    while (std::ssize(powers_) <= power) powers_.push_back(powers_.back() * root_.value);
    return {step_ * power, log, coefficient * (power < 0 ? inverse_.pow(-power) : powers_[power]) * weight};
  }

  /// One entry of a table, with the power `start` of t moved to 0, up to `count` powers past it.
  SeriesTerms terms(const Table& table, int row, int column, int start, int count) {
    SeriesTerms result;
    for (int m = table.first; m < start + count; ++m) {
      for (int log = 0; const Matrix& part : table.terms[m - table.first]) {
        if (!part(row, column).is_zero()) result.push_back(term(part(row, column), m - start, log));
        ++log;
      }
    }
    return result;
  }

 private:
  Adjoined root_;
  Scalar inverse_;
  Rational step_;
  std::vector<Scalar> powers_{1};
};

std::vector<Sheet> sheets(const Block& block, const FieldPtr& field, bool at_infinity) {
  const DivisionLog paused;
  const Polynomial equation =
      Polynomial::monomial(1, block.ramification) - Polynomial({block.scale.inverse()});
  std::vector<Sheet> result;
  for (const IrreducibleFactor& f : factor(equation, field)) {
    result.emplace_back(adjoin_root(f.polynomial, field), block.ramification, at_infinity);
  }
  return result;
}

Scalar first_coefficient(const LogTerms& term, int column, Sheet& sheet) {
  for (int log = 0;; ++log) {
    for (int i = 0; i < term[log].rows(); ++i) {
      if (!term[log](i, column).is_zero()) return sheet.term(term[log](i, column), 0, log).coefficient;
    }
  }
}

int highest_log(const FamilySeries& terms, int column) {
  int highest = 0;
  for (const LogTerms& term : terms) {
    for (int j = highest + 1; j < std::ssize(term); ++j) {
      if (!term[j].block(0, column, term[j].rows(), 1).is_zero()) highest = j;
    }
  }
  return highest;
}

void normalise(FamilyRecurrence& recurrence, const std::vector<int>& starts, Sheet& sheet) {
  Matrix scales = Matrix::identity(static_cast<int>(starts.size()));
  for (int k = 0; k < scales.rows(); ++k) {
    scales(k, k) = first_coefficient(recurrence.gauged(starts[k]), k, sheet).inverse();
  }
  recurrence.combine(scales);
}

/// However the basis was found, it holds where its first terms are finite and its pivots are not zero.
void record_conditions(FamilyRecurrence& recurrence, const std::vector<int>& starts, int last_offset) {
  for (const LogTerms& term : std::span(recurrence.terms()).first(last_offset + 1)) {
    for (const Matrix& part : term) {
      for (const Scalar& entry : part.entries()) DivisionLog::record(entry.denominator());
    }
  }
  for (int column = 0; const int start : starts) {
    const LogTerms term = recurrence.gauged(start);
    const Matrix& top = term[highest_log({term}, column)];
    int row = 0;
    while (top(row, column).is_zero()) ++row;
    if (starts.size() > 1) DivisionLog::record(top(row, column).inverse().denominator());
    ++column;
  }
}

FormalSolution image(FormalSolution solution, const SignChange& change) {
  const auto convert = [&](SeriesTerms& terms) {
    for (SeriesTerm& term : terms) term.coefficient = change(term.coefficient);
  };
  solution.field = change(solution.field);
  solution.power = change(solution.power);
  convert(solution.exponential);
  std::ranges::for_each(solution.series, convert);
  std::ranges::for_each(solution.derived, convert);
  return solution;
}

/// The tables of Y and of each row . Y, for `count` powers of t at least.
std::vector<Table> tables(FamilyRecurrence& recurrence, const std::vector<LocalRow>& rows, int count) {
  int pole = 0;
  for (const LocalRow& row : rows) pole = std::max(pole, row.denominator.valuation());
  std::vector<Table> result(1);
  for (int m = 0; m < count + pole; ++m) result[0].terms.push_back(recurrence.gauged(m));
  for (const LocalRow& row : rows) result.push_back(applied(row, result[0]));
  return result;
}

std::vector<FormalSolution> family_solutions(const Block& block, const Family& family,
                                             const std::vector<LocalRow>& rows, bool at_infinity, int order) {
  std::vector<Sheet> all_sheets = sheets(block, family.field, at_infinity);
  std::optional<DivisionLog> paused(std::in_place);
  FamilyRecurrence recurrence(block, family);
  const std::vector<int> starts = echelonise(recurrence);
  normalise(recurrence, starts, all_sheets[0]);
  paused.reset();
  record_conditions(recurrence, starts, family.offsets.back());
  const int count = order * block.ramification;
  const std::vector<Table> all = tables(recurrence, rows, starts.back() + count);

  std::vector<FormalSolution> result;
  for (Sheet& sheet : all_sheets) {
    SeriesTerms exponential;
    for (int k = static_cast<int>(block.exponential.size()); k > 0; --k) {
      if (!block.exponential[k - 1].is_zero())
        exponential.push_back(sheet.term(block.exponential[k - 1], -k, 0));
    }
    for (int column = 0; const int start : starts) {
      FormalSolution solution{sheet.field(),
                              block.ramification,
                              highest_log(recurrence.terms(), column),
                              exponential,
                              (family.exponent + start) * sheet.step(),
                              {},
                              {}};
      for (int i = 0; i < all[0].terms[0][0].rows(); ++i) {
        solution.series.push_back(sheet.terms(all[0], i, column, start, count));
      }
      for (size_t k = 1; k < all.size(); ++k)
        solution.derived.push_back(sheet.terms(all[k], 0, column, start, count));
      result.push_back(std::move(solution));
      ++column;
    }
  }
  return result;
}

}  // namespace

std::vector<FormalSolution> formal_solutions(const LocalProblem& problem, const Expansion& expansion,
                                             int order) {
  std::vector<FormalSolution> result;
  for (const Block& block : expansion.blocks) {
    std::vector<LocalRow> rows;
    for (const std::vector<Scalar>& row : problem.rows) {
      rows.push_back(
          local_row(row, problem.variable, problem.position).stretched(block.scale, block.ramification));
    }
    for (const Family& family : block.families) {
      for (FormalSolution& solution : family_solutions(block, family, rows, !problem.position, order)) {
        std::ranges::move(with_both_signs(std::move(solution), problem.field, image),
                          std::back_inserter(result));
      }
    }
  }
  return result;
}

std::vector<FieldPtr> named_roots(const FieldPtr& base, const FieldPtr& top) {
  std::vector<FieldPtr> result = storeys(base, top);
  std::erase_if(result,
                [](const FieldPtr& field) { return field->degree == 2 || field->root == Root::known; });
  return result;
}

std::vector<Valuation> root_choices(const FieldPtr& top) {
  std::vector<Valuation> all(1);
  for (const FieldPtr& field : storeys(ground_field(), top)) {
    if (field->root != Root::any || field->symbols != 0) continue;
    std::vector<Valuation> next;
    for (const Valuation& below : all) {
      std::vector<Ball> roots = below.roots(field);
      if (field->degree == 2) roots.resize(1);
      for (const Ball& root : roots) next.emplace_back(below).choose(field, root);
    }
    all = std::move(next);
  }
  return all;
}

}  // namespace qnmasym::inline formal
