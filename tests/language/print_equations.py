"""Has SymPy and Maxima print seeded random equations: print_equations.py sympy|maxima COUNT [calls]

Each line holds the syntax, the equation as a system file spells it, and the printed one, between tabs.
With `calls`, the coefficients also hold a function f, its derivative, and its value at the point r_h.
"""
import random
import subprocess
import sys

CALLS = ["f(r)", "f(r)^2", "diff(f(r), r)", "f(r_h)", "f(r_h)^2", "(M + 2)*f(r)"]


def coefficient(generator, depth):
    """The text is valid in a system file, in SymPy and, but for its constants, in Maxima."""
    if depth == 0:
        calls = CALLS if "calls" in sys.argv else []
        return generator.choice(["r", "r", "omega", "M", "r_s", "I", "pi", "2", "3", "12", "(5/7)", *calls])
    a, b = coefficient(generator, depth - 1), coefficient(generator, generator.randrange(depth))
    n = generator.choice([2, 3, 4])
    return generator.choice([
        f"({a} + {b})", f"({a} - {n}*{b})", f"{a}*{b}", f"{a}*{b}", f"({a}/(r + {n}))", f"({a}/r^{n})",
        f"({a} + r)^{n}", f"(M + r)^(-{n})*{a}", f"(-{a})", f"sqrt(r + {n})*{b}", f"(r^2 + M)^({n}/5)",
        f"exp(-{n}*r)*{b}", f"exp(M/r)*{b}", f"log({n}*r)*{b}", f"sin({n}*r)^2",
        f"atan({n}*r)", f"tanh(r/{n})",
    ])


def equations(count):
    """The coefficients of u, u', u'' and u'''."""
    generator = random.Random(16)
    for _ in range(count):
        order = generator.choice([1, 2, 2, 3])
        lower = [coefficient(generator, generator.randrange(4)) for _ in range(order)]
        yield lower + [generator.choice(["1", "r^2", "(1 - r_s/r)", "(-3/2)"])]


def clean(coefficients):
    return " + ".join(f"{c}*u" + "'" * k for k, c in enumerate(coefficients)) + " = 0"


def by_sympy(count):
    import sympy
    from sympy.printing.maple import MapleCodePrinter

    class MaplePrinter(MapleCodePrinter):
        def _print_u(self, _):
            return "u(r)"

        def _print_f(self, call):
            return f"f({call.args[0]})"

    r = sympy.Symbol("r")
    u = sympy.Function("u")(r)
    for coefficients in equations(count):
        terms = [sympy.sympify(c) * u.diff(r, k) for k, c in enumerate(coefficients)]
        total, sides = sum(terms), sympy.Eq(terms[-1], -sum(terms[:-1]), evaluate=False)
        printed = {"sympy": str(total), "sympy Eq": str(sides), "latex": sympy.latex(sides),
                   "latex with dots": sympy.latex(total, mul_symbol="dot", ln_notation=True),
                   "mathematica": sympy.mathematica_code(total),
                   "maple": MaplePrinter().doprint(total)}
        for syntax, text in printed.items():
            print(syntax, clean(coefficients), text, sep="\t")


def by_maxima(count):
    script = "display2d: false$ linel: 100000$ depends(u, r)$\n"
    for coefficients in equations(count):
        total = " + ".join(f"{c}*diff(u, r, {k})" for k, c in enumerate(coefficients))
        script += f"e: {total.replace('I', '%i').replace('pi', '%pi')} = 0$\n"
        for syntax, text in ("maxima", "string(e)"), ("maxima tex", "tex1(e)"):
            script += f'?terpri()$ ?princ(sconcat("{syntax}\t{clean(coefficients)}\t", {text}))$ ?terpri()$\n'
    done = subprocess.run(["maxima", "--very-quiet"], input=script, capture_output=True, text=True,
                          check=True, timeout=120)
    print(*(line for line in done.stdout.splitlines() if line.startswith("maxima")), sep="\n")


if __name__ == "__main__":
    {"sympy": by_sympy, "maxima": by_maxima}[sys.argv[1]](int(sys.argv[2]))
