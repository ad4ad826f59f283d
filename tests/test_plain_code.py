"""Nowhere in the source is anything multiplied by a condition: an `if` says the same, and anyone can read it.

A name counts as a condition if its own file declares it a `bool` or assigns a condition to it. An attribute or a call
counts if any file does so, and then only beside a written text or list, since another class may use it for a number.
"""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
TESTS_OF_TRUTH = {"BooleanField", "all", "any", "bool", "endswith", "exists", "hasattr", "isinstance", "startswith"}


def last_name(node):
    if isinstance(node, ast.Call):
        return last_name(node.func)
    return getattr(node, "id", None) or getattr(node, "attr", None)


def is_condition(node):
    match node:
        case ast.Compare() | ast.UnaryOp(op=ast.Not()):
            return True
        case ast.BoolOp(op=operator, values=values):  # `n or 1` is a number
            return isinstance(operator, ast.And) or any(map(is_condition, values))
        case ast.Call(func=ast.Name("int"), args=[argument]):
            return is_condition(argument)
        case ast.Call():
            return last_name(node) in TESTS_OF_TRUTH
    return False


def is_text_or_list(node):
    if isinstance(node, ast.Constant):
        return isinstance(node.value, str | bytes)
    return isinstance(node, ast.JoinedStr | ast.List | ast.ListComp | ast.Tuple)


def flags_and_products(source):
    """The names that hold a condition in this source, and its multiplications."""
    flags, products = set(), []
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.BinOp(op=ast.Mult()):
                products.append(node)
            case ast.arg(name, ast.Name("bool")) | ast.FunctionDef(name, returns=ast.Name("bool")):
                flags.add(name)
            case ast.AnnAssign(ast.Name(name), ast.Name("bool")):
                flags.add(name)
            case ast.Assign([ast.Name(name)], value) if is_condition(value):
                flags.add(name)
    return flags, products


def multiplied_conditions(sources):
    """Each place, as "file:line", in these sources by their files' names."""
    parsed = {file: flags_and_products(source) for file, source in sources.items()}
    all_flags = set().union(*(flags for flags, _ in parsed.values()))
    found = set()
    for file, (own_flags, products) in parsed.items():
        for product in products:
            for one, other in ((product.left, product.right), (product.right, product.left)):
                if isinstance(other, ast.Name):
                    is_flag = other.id in own_flags
                else:
                    is_flag = is_text_or_list(one) and last_name(other) in all_flags
                if is_flag or is_condition(other):
                    found.add(f"{file}:{product.lineno}")
    return sorted(found)


@pytest.mark.parametrize(
    "code",
    [
        '"s" * (n > 1)',
        "RULE * bool(x)",
        "a * (not b)",
        "a * int(b < c)",
        "many = n > 1; [a] * many",
        "def graph(titled: bool): return title * titled",
        'span.bold * f"{x}"',
    ],
)
def test_a_multiplied_condition_is_found(code):
    assert multiplied_conditions({"a.py": code, "b.py": "class Span: bold: bool"}) == ["a.py:1"]


@pytest.mark.parametrize("code", ['"-" * width', "[0] * len(x)", "2 * u", "a * (n or 1)", "2 * font.bold"])
def test_a_repetition_or_a_product_is_not(code):
    assert multiplied_conditions({"a.py": code, "b.py": "class Span: bold: bool"}) == []


@pytest.mark.slow
def test_the_source_multiplies_nothing_by_a_condition():
    paths = [*ROOT.glob("analysis/**/*.py"), *ROOT.glob("kcportal/**/*.py")]
    assert paths
    found = multiplied_conditions({path.relative_to(ROOT): path.read_text("utf-8") for path in paths})
    assert not found, f"Write an `if`, or `np.where` for arrays, at {', '.join(found)}"
