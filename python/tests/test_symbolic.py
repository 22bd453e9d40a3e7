import random

import pytest
import sympy
from sympy import Eq, Function, I, Matrix, Rational, Symbol, oo

from qnmasym import InputError, System
from qnmasym.expressions import parse

r, omega = Symbol("r", positive=True), Symbol("omega")
u, v = Function("u")(r), Function("v")(r)


def test_equations_give_their_spectrum():
    height, f = Symbol("V_{0}"), 1 - r ** 2
    equation = Eq(f * sympy.Derivative(f * u.diff(r), r) + omega ** 2 * u, f * height * u)
    system = System.from_sympy(equation, parameters={height: 1.25}, boundaries={-1: "ingoing", 1: "outgoing"})
    assert system.modes(2).to_numpy() == pytest.approx([1 - 0.5j, 1 - 1.5j])
    assert system.modes(1, set={height: 4.25}).to_numpy() == pytest.approx([2 - 0.5j])


def test_formal_solutions_are_hankels_in_the_callers_symbols():
    nu = Symbol("lambda", real=True)
    bessel = System.from_sympy(u.diff(r, 2) + u.diff(r) / r + (1 - nu ** 2 / r ** 2) * u)
    result = bessel.asymptotics(oo, order=2, verify=True)
    assert {solution.exponential for solution in result.solutions} == {I * r, -I * r}
    for solution in result.solutions:
        assert solution.verified and solution.power == -Rational(1, 2)
        hankel = 1 + solution.exponential / r * (4 * nu ** 2 - 1) / (8 * r)
        assert sympy.expand(solution.series[0] - hankel) == 0
    assert r"\lambda" in result._repr_latex_()


def test_logarithms_at_a_finite_point_solve_the_system():
    matrix = Matrix([[2, 1], [0, 2]]) / (r - 3)
    solutions = System.from_sympy(matrix, variable=r).asymptotics(3).solutions
    assert any(solution.series.has(sympy.log) for solution in solutions)
    for solution in solutions:
        assert sympy.simplify(solution.expression.diff(r) - matrix * solution.expression).is_zero_matrix


def test_algebraic_numbers_come_with_their_polynomials():
    solution, = System("unknowns u\nequation u''' = 2*u").asymptotics("infinity").solutions
    root, = solution.where
    rate = solution.exponential / Symbol("r")
    assert sympy.rem(rate ** 3 - 2, root.polynomial, root.symbol) == 0


def test_a_random_matrix_comes_back_unchanged():
    generator = random.Random(1)
    atoms = [r, omega, I, sympy.sqrt(2), Rational(-3, 7), *sympy.symbols("E S gamma lambda pi")]

    def entry():
        a, b, c, d = generator.sample(atoms, 4)
        return (a - b ** generator.randint(-2, 2) * c) / (d + 2 * r)

    for _ in range(4):
        matrix = Matrix(2, 2, lambda i, j: entry())
        symbols = sorted(matrix.free_symbols, key=str)
        point = {symbol: Rational(generator.randint(1, 99), 101) for symbol in symbols}
        difference = System.from_sympy(matrix, variable=r).reduce().matrix - matrix
        assert difference.subs(point).evalf(30).norm() < 1e-25


def test_reduction_eliminates_and_can_be_solved(barrier):
    reduction = System.from_sympy([u.diff(r) - v, v - r * u], [u, v]).reduce()
    assert (reduction.unknowns, reduction.matrix) == (["u"], Matrix([r]))
    assert reduction.eliminated == {"v": Matrix([r])}
    changed = barrier.reduce(gauge=Matrix([[1, 2], [0, 3]]), variable="x = 2*r + 1")
    assert changed.variable == Symbol("x") and "X_{1}" in changed._repr_latex_()
    assert changed.system.modes(1).to_numpy() == pytest.approx([1 - 0.5j])


def test_the_axial_potential_is_regge_wheelers():
    form = System.load("axial").schrodinger(set={"rs": 2, "l": 2})
    x = form.variable
    assert sympy.cancel(form.potential - (1 - 2 / x) * (6 / x ** 2 - 6 / x ** 3)) == 0


def test_info_lists_points_and_waves(barrier):
    info = barrier.info()
    kinds = {point.point: point.kind for point in info.singular_points}
    assert kinds == dict.fromkeys([-1, 1, oo], "regular")
    for end in info.boundaries:
        assert [solution.power for solution in end.solutions if solution.kept] == [-I * omega / 2]
    assert "<td>regular</td>" in info._repr_html_()


@pytest.mark.parametrize("equation", [
    u.diff(r) + Function("w")(2 * r), sympy.Derivative(omega * u, omega) + u.diff(r), r + 1,
    u.diff(r) - Symbol("r") * u, u.diff(r) - Symbol("a b") * u, u.diff(r) - Symbol("I") * u])
def test_what_a_file_cannot_say_is_refused(equation):
    with pytest.raises(InputError):
        System.from_sympy(equation)


def test_expressions_keep_the_precedence_of_system_files():
    a = Symbol("a")
    assert parse("-a^2 + a^-1*3 - 2^3^2/4/a + 0.1", {}) == -a ** 2 + 3 / a - 128 / a + Rational(1, 10)
    for text in ("a +", "(a", "a.real", "2 a"):
        with pytest.raises(ValueError):
            parse(text, {})


def test_a_condition_holds_values_at_its_own_point_only():
    length = Symbol("L")
    string = u.diff(r, 2) + omega ** 2 * u
    slope = u.diff(r)
    ends = {0: sympy.Eq(slope.subs(r, 0), u.subs(r, 0)), length: slope.subs(r, length)}
    mode, = System.from_sympy(string, parameters={length: 1}, boundaries=ends).modes(near=0.9)
    assert complex(mode.omega) == pytest.approx(0.8603335890193798)  # of omega tan(omega) = 1
    for condition in (u.subs(r, 0) - u.subs(r, 1), slope.subs(r, 1), sympy.Derivative(u, length)):
        with pytest.raises(InputError):
            System.from_sympy(string, boundaries={0: condition, 1: "dirichlet"})


def test_a_symbol_called_pi_is_not_the_number():
    pressure = Symbol("pi")
    matrix = Matrix([[pressure + sympy.pi * r]])
    system = System.from_sympy(matrix, variable=r)
    assert system.reduce().matrix == matrix
    assert system.reduce(set={pressure: sympy.pi}).matrix[0] == (r + 1) * sympy.pi


def test_a_symbol_does_not_turn_its_namesake_into_a_product():
    for name, call in (("gamma", sympy.gamma(Rational(1, 3))), ("sqrt", sympy.sqrt(r)), ("exp", sympy.E)):
        with pytest.raises(InputError, match=f"hide the function {name}"):
            System.from_sympy(Matrix([[2 * Symbol(name) + call]]), variable=r)


def test_long_integers_go_both_ways():
    matrix = Matrix([[Rational(7 ** 6000, 3) * r]])
    assert bool(System.from_sympy(matrix, variable=r).reduce().matrix == matrix)


def test_greek_symbols_come_back_as_they_were_given():
    rate, frequency = Symbol("λ", positive=True), Symbol("ω")
    equation = u.diff(r, 2) + (frequency ** 2 - rate) * u
    assert System.from_sympy(equation).reduce().matrix == Matrix([[0, 1], [rate - frequency ** 2, 0]])
    walls = {0: "dirichlet", sympy.pi: "dirichlet"}
    system = System.from_sympy(equation, parameters={rate: 2}, boundaries=walls)
    for keyword in ("derivative", "derivatives"):
        spectrum = system.modes(near=2, set={rate: 3}, **{keyword: rate})
        assert spectrum.parameters[rate] == 3
        assert complex(spectrum[0].derivatives["λ"]) == pytest.approx(1 / 4)


def test_functions_and_constants_that_files_lack():
    e = Symbol("e")
    x = sympy.Rational(3, 2)
    for value in (sympy.acot(-x), sympy.asec(x), sympy.acsc(-x), sympy.acoth(x), sympy.asech(1/x),
                  sympy.acsch(-x), sympy.sinc(x), sympy.factorial(1/x), sympy.EulerGamma, sympy.GoldenRatio,
                  sympy.Float(2.5e-10)):
        read = System.from_sympy(u.diff(r) - e*value**2*u).reduce(set={e: 1}).matrix[0, 0]
        assert abs(complex(read)/complex(value**2) - 1) < 1e-14, value


def test_a_function_is_not_taken_for_the_symbol_of_its_name():
    for name in "M", "pi", "omega":
        with pytest.raises(InputError, match="not among the unknowns"):
            System.from_sympy(u.diff(r) - Function(name)(r)*Symbol("M")*u, [u])


def test_a_symbol_e_may_be_raised():
    e = Symbol("e")
    assert System.from_sympy(u.diff(r) - e**r*u).reduce(set={e: 1}).matrix[0, 0] == 1


def test_a_negative_symbol_under_a_root_needs_a_value():
    a, b = sympy.symbols("a b", negative=True)
    equation = u.diff(r) - sympy.sqrt(a**2 + 2*a*b + b**2)*u
    with pytest.raises(InputError, match="not positive"):
        System.from_sympy(equation)
    assert System.from_sympy(equation, parameters={a: -1, b: -2}).reduce().matrix[0, 0] == -a - b
