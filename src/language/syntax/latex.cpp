#include "language/syntax/latex.h"

#include <fmt/core.h>

#include <optional>

#include "language/syntax/latex_names.h"
#include "language/syntax/suggestion.h"
#include "language/syntax/vocabulary.h"
#include "support/limits.h"

namespace qnmasym::inline language {
namespace {

using T = Parser::token;

bool is_next(TokenSpan in, TokenKind kind, std::string_view text) {
  return !in.empty() && in[0].kind == kind && in[0].text == text;
}

/// What stands in the brackets that the tokens start with. The lexer has matched them.
TokenSpan take_group(TokenSpan& in) {
  size_t end = 1;
  for (int depth = 1; depth > 0; ++end)
    depth += static_cast<int>(opens(in[end])) - static_cast<int>(closes(in[end]));
  return take(in, end).subspan(1, end - 2);
}

/// The contents of the braces, if they hold all the tokens.
TokenSpan unbraced(TokenSpan in) {
  if (!is_next(in, T::OPEN_LIST, "{")) return in;
  TokenSpan rest = in;
  const TokenSpan inside = take_group(rest);
  return rest.empty() ? inside : in;
}

/// The order after a ^, which is a number with or without braces; 1 if there is no ^.
std::optional<std::string> take_order(TokenSpan& in) {
  if (starts_with(in, {T::POWER, T::NUMBER})) return take(in, 2)[1].text;
  if (starts_with(in, {T::POWER, T::OPEN_LIST, T::NUMBER, T::CLOSE_LIST})) return take(in, 4)[2].text;
  if (starts_with(in, {T::POWER, T::OPEN, T::NUMBER, T::CLOSE})) return take(in, 4)[2].text;
  return starts_with(in, {T::POWER}) ? std::nullopt : std::optional<std::string>("1");
}

bool take_d(TokenSpan& in) {
  if (!is_next(in, T::NAME, "d") && !is_next(in, T::COMMAND, "partial")) return false;
  take(in, 1);
  return true;
}

class LatexRewriter {
 public:
  LatexRewriter(const Text& text, const DeclaredNames& names) : text_(text), names_(names) {}

  Tokens run(TokenSpan in) {
    while (!in.empty()) step(in);
    return std::move(out_);
  }

 private:
  [[noreturn]] void fail(const Token& token, const std::string& message) const {
    Place{&text_, token.offset}.fail(message);
  }
  void emit(TokenKind kind, const Token& where, const std::string& text) {
    out_.push_back(implied(kind, where, text));
  }
  bool is_variable(const std::string& name) const { return names_.is_variable(name); }

  /// Only groups recurse, so the lexer's limit on nesting bounds the depth.
  void group(const Token& where, TokenSpan in) {
    emit(T::OPEN, where, "(");
    while (!in.empty()) step(in);
    emit(T::CLOSE, where, ")");
  }

  void step(TokenSpan& in) {
    if (in[0].kind == T::COMMAND) return command(take(in, 1)[0], in);
    if (is_next(in, T::OPEN_LIST, "{") && infix_fraction(in)) return;
    if (indexed_function(in)) return;
    if (starts_with(in, {T::POWER, T::NUMBER}) && in[1].text.size() > 1) {
      fail(in[1], fmt::format("in LaTeX this is ambiguous; write ^{{{}}} or ^{{{}}}*{}", in[1].text,
                              in[1].text[0], in[1].text.substr(1)));
    }
    out_.push_back(take(in, 1)[0]);
    if (is_one_of(out_.back().kind, {T::NAME, T::PRIME})) after_name(in);
  }

  /// J_{\nu}(x) and the other Bessel functions, and Lambert's W_0(x).
  bool indexed_function(TokenSpan& in) {
    const Token& name = in[0];
    const bool is_lambert = name.text == "W_0";
    if (name.kind != T::NAME || names_.all.contains(name.text) || name.text.find('_') != 1 ||
        (!is_lambert && std::string_view("JYIK").find(name.text[0]) == std::string_view::npos))
      return false;
    const std::string index = name.text.substr(2);
    const Tokens word{implied(
        index.find_first_not_of("0123456789") == std::string::npos ? T::NUMBER : T::NAME, name, index)};
    TokenSpan rest = in.subspan(1);
    if (index.empty() && !is_next(rest, T::OPEN_LIST, "{")) return false;
    const TokenSpan order = index.empty() ? take_group(rest) : TokenSpan(word);
    const std::optional<std::string> exponent = take_order(rest);
    if (!exponent || rest.empty() || !opens(rest[0])) return false;
    emit(T::FUNCTION, name, is_lambert ? "lambertw" : *function_name("Bessel" + name.text.substr(0, 1)));
    emit(T::OPEN, name, "(");
    if (!is_lambert) {
      group(name, order);
      emit(T::COMMA, name, ",");
    }
    group(name, take_group(rest));
    emit(T::CLOSE, name, ")");
    if (exponent != "1") power(name, *exponent);
    in = rest;
    return true;
  }

  /// u^{(4)} is a derivative.
  void after_name(TokenSpan& in) {
    if (starts_with(in, {T::POWER, T::OPEN_LIST, T::OPEN, T::NUMBER, T::CLOSE, T::CLOSE_LIST})) {
      const Token& name = out_.back();
      if (name.kind == T::NAME &&
          (names_.dependence(name.text) < Dependence::variable || is_variable(name.text)))
        fail(in[0], "this is ambiguous: only a function has derivatives; write ^{2} for a power");
      append_primes(out_, take(in, 6)[3], text_);
    }
  }

  void power(const Token& where, const std::string& exponent) {
    emit(T::POWER, where, "^");
    emit(T::NUMBER, where, exponent);
  }

  /// Braces, or else one token.
  TokenSpan take_argument(const Token& command, TokenSpan& in) const {
    if (is_next(in, T::OPEN_LIST, "{")) return take_group(in);
    if (starts_with(in, {T::NAME}) || (starts_with(in, {T::NUMBER}) && in[0].text.size() == 1))
      return take(in, 1);
    fail(command, fmt::format("\\{} needs its arguments in braces", command.text));
  }

  void command(const Token& token, TokenSpan& in) {
    if (token.text == "frac" || token.text == "dfrac" || token.text == "tfrac") {
      if (starts_with(in, {T::NUMBER}) && in[0].text.size() == 2) {  // \frac12
        const std::string& digits = take(in, 1)[0].text;
        return fraction(token, Tokens{implied(T::NUMBER, token, {digits[0]})},
                        Tokens{implied(T::NUMBER, token, {digits[1]})});
      }
      const TokenSpan above = take_argument(token, in);
      fraction(token, above, take_argument(token, in));
    } else if (token.text == "sqrt") {
      radical(token, in);
    } else if (token.text == "partial") {
      partial(token, in);
    } else if (const std::optional<std::string> name = function_name(token.text)) {
      function(implied(T::FUNCTION, token, *name), in);
    } else {
      fail(token, fmt::format("the LaTeX command {} is not read here", quoted("\\" + token.text)));
    }
  }

  /// {a \over b}
  bool infix_fraction(TokenSpan& in) {
    TokenSpan rest = in;
    const TokenSpan inside = take_group(rest);
    for (TokenSpan below = inside; !below.empty(); opens(below[0]) ? take_group(below) : take(below, 1)) {
      if (!is_next(below, T::COMMAND, "over")) continue;
      fraction(below[0], unbraced(inside.first(inside.size() - below.size())), unbraced(below.subspan(1)));
      in = rest;
      return true;
    }
    return false;
  }

  void fraction(const Token& where, TokenSpan above, TokenSpan below) {
    if (leibniz(where, above, below)) return;
    emit(T::OPEN, where, "(");
    group(where, above);
    emit(T::OVER, where, "/");
    group(where, below);
    emit(T::CLOSE, where, ")");
  }

  /// d^2 u over dr^2, or the same without u.
  bool leibniz(const Token& where, TokenSpan above, TokenSpan below) {
    if (!take_d(above) || !take_d(below) || !starts_with(below, {T::NAME})) return false;
    const Token& variable = take(below, 1)[0];
    const std::optional<std::string> order = take_order(above), order_below = take_order(below);
    const bool is_sum = starts_with(above, {T::PLUS}) || starts_with(above, {T::MINUS});
    if (!order || !below.empty() || is_sum || (names_.all.contains("d") && !is_variable(variable.text)))
      return false;
    if (order != order_below) fail(where, "the order of this derivative differs above and below the line");
    if (!above.empty()) emit(T::OPEN, where, "(");
    differential(where, variable.text, *order);
    if (above.empty()) return true;
    group(where, above);
    emit(T::CLOSE, where, ")");
    return true;
  }

  void differential(const Token& where, const std::string& variable, const std::string& order) {
    emit(T::OPERATOR, where, "d/d" + variable);
    emit(T::NAME, where, variable);
    emit(T::NUMBER, where, order);
  }

  /// \partial_r, \partial_r^2, \partial^2_r or \partial_{rr}
  void partial(const Token& token, TokenSpan& in) {
    std::optional<std::string> order = take_order(in);
    if (!starts_with(in, {T::NAME}) || !in[0].text.starts_with('_'))
      fail(token, "\\partial needs the variable as its index");
    std::string index = take(in, 1)[0].text.substr(1);
    if (order == "1") order = take_order(in);
    if (!order) fail(token, "the order of a derivative is a whole number");
    for (; index.size() > 1 && index[0] == index[1] && !is_variable(index); index.erase(0, 1))
      differential(token, index.substr(0, 1), *order);
    differential(token, index, *order);
  }

  void radical(const Token& token, TokenSpan& in) {
    if (!is_next(in, T::OPEN_LIST, "[")) {
      emit(T::SQRT, token, "sqrt");
      return group(token, take_argument(token, in));
    }
    const TokenSpan index = take_group(in);
    emit(T::OPEN, token, "(");
    group(token, take_argument(token, in));
    emit(T::POWER, token, "^");
    fraction(token, Tokens{implied(T::NUMBER, token, "1")}, index);
    emit(T::CLOSE, token, ")");
  }

  /// \sin(x), \sin^2{x}, \sin x, \sin\frac{x}{2} or \log_{10} x
  void function(const Token& name, TokenSpan& in) {
    const bool has_base = name.text == "log" && starts_with(in, {T::NAME}) && in[0].text.starts_with('_');
    const std::string base = has_base ? take(in, 1)[0].text.substr(1) : "";
    const std::optional<std::string> exponent = take_order(in);
    if (!exponent)
      fail(name,
           fmt::format("this is ambiguous; write {0}(x)^n for a power, or the name of the inverse of {0}",
                       name.text));
    if (exponent != "1") emit(T::OPEN, name, "(");
    if (has_base) emit(T::OPEN, name, "(");
    out_.push_back(name);
    if (!in.empty() && opens(in[0])) {
      group(name, take_group(in));
    } else {
      bare_argument(name, in);
      const bool goes_on =
          !in.empty() &&
          (starts_operand(in[0].kind) || is_one_of(in[0].kind, {T::POWER, T::OVER, T::PRIME}) ||
           (in[0].kind == T::COMMAND && (in[0].text == "sqrt" || !function_name(in[0].text))));
      if (goes_on) fail(name, fmt::format("{0} a b is ambiguous; write {0}(a)*b or {0}(a*b)", name.text));
    }
    if (has_base) {
      emit(T::OVER, name, "/");
      out_.push_back(name);
      const bool is_number = !base.empty() && base.find_first_not_of("0123456789") == std::string::npos;
      group(name, Tokens{implied(is_number ? T::NUMBER : T::NAME, name, base)});
      emit(T::CLOSE, name, ")");
    }
    if (exponent == "1") return;
    power(name, *exponent);
    emit(T::CLOSE, name, ")");
  }

  /// A name, a number or a fraction.
  void bare_argument(const Token& function, TokenSpan& in) {
    const bool is_fraction = starts_with(in, {T::COMMAND}) && in[0].text.ends_with("frac");
    if (!is_fraction && !starts_with(in, {T::NAME}) && !starts_with(in, {T::NUMBER}))
      fail(function, "this function needs its argument in brackets");
    if (!is_fraction) return group(function, take(in, 1));
    emit(T::OPEN, function, "(");
    step(in);
    emit(T::CLOSE, function, ")");
  }

  const Text& text_;
  const DeclaredNames& names_;
  Tokens out_;
};

}  // namespace

void append_primes(Tokens& out, const Token& order, const Text& text) {
  const long count = std::strtol(order.text.c_str(), nullptr, 10);
  if (std::to_string(count) != order.text || count > limits::derivative_order) {
    Place{&text, order.offset}.fail(fmt::format(
        "the order of a derivative is a whole number up to the limit of {}", limits::derivative_order));
  }
  out.insert(out.end(), count, implied(T::PRIME, order, "'"));
}

Tokens without_latex(TokenSpan statement, const Text& text, const DeclaredNames& names) {
  return LatexRewriter(text, names).run(with_latex_names(statement, names));
}

}  // namespace qnmasym::inline language
