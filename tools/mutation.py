#!/usr/bin/env python3
"""Measures `dragonpipe check` by mutation: how many one-token changes to correct listings does it catch?

Seeded random fragments are translated in a random convention, and each listing is changed in one token several times.
Whether a change alters the behaviour is decided apart from dragonpipe: both listings become Python functions, which run
on many more starting values than `check` tries. A change that `check` catches counts as altering the behaviour only once
that run finds a difference too, or the starting values that `check` printed show one.
"""

import argparse
import itertools
import json
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

VARIABLES = ["a", "b", "c", "x", "y"]
RELATIONS = ["<", "<=", ">", ">=", "==", "!="]
OPERATORS = ["+", "-", "*", "/", "%"]
CONVENTIONS = {
    "--jumps": ["backpatch", "labels", "fallthrough"],
    "--booleans": ["jumping", "jumping", "numeric"],
    "--arrays": ["strides", "horner", "unscaled"],
}
ELEMENTS = 8
ORACLE_RUNS = 40_000
BLOCK_LIMIT = 400
TARGET = 0.99

# The scalars, the elements of `v`, and the results of the calls of `f`.
Start = tuple[dict[str, int], list[int], list[int]]
Program = Callable[[Start, int], Any]


class Fragments:
    """Random statements in the manner of exercises. Conditions have no calls or faults, so every convention suits them."""

    def __init__(self, rng: random.Random) -> None:
        self.rng = rng

    def constant(self) -> str:
        return str(self.rng.choice([0, 1, 1, 2, 2, 3, 5, 10, 25, 100, 200, 4096]))

    def expression(self, depth: int, is_pure: bool) -> str:
        pick = self.rng.random()
        if depth == 0 or pick < 0.3:
            return self.rng.choice(VARIABLES) if self.rng.random() < 0.7 else self.constant()
        if pick < 0.45 and not is_pure:
            return self.rng.choice(["v[{}]", "v[{}]", "f({})"]).format(self.rng.choice(VARIABLES))
        operator = self.rng.choice(OPERATORS + ["+", "-"])
        right = self.rng.choice("237") if operator in "/%" else self.expression(depth - 1, is_pure)
        return f"({self.expression(depth - 1, is_pure)} {operator} {right})"

    def condition(self, depth: int) -> str:
        if depth == 0 or self.rng.random() < 0.4:
            return f"{self.rng.choice(VARIABLES)} {self.rng.choice(RELATIONS)} {self.expression(1, True)}"
        form = self.rng.choice(["({} && {})", "({} || {})", "!({} && {})"])
        return form.format(self.condition(depth - 1), self.condition(depth - 1))

    def statement(self, depth: int) -> str:
        name, pick = self.rng.choice(VARIABLES), self.rng.random()
        if depth == 0 or pick < 0.15:
            form = self.rng.choice(["{} = {};", "{} = {};", "{} = {};", "v[{}] = {};", "S1;"])
            return form.format(name, self.expression(2, False))
        first, second = self.statement(depth - 1), self.statement(depth - 1)
        forms = [
            f"if ({self.condition(2)}) {{ {first} }}",
            f"if ({self.condition(2)}) {{ {first} }} else {{ {second} }}",
            f"while ({name} < {self.expression(1, True)}) {{ {first} {name} = {name} + 1; }}",
            f"do {{ {first} {name} = {name} - 2; }} while ({name} > 0 && {self.condition(0)});",
            f"for ({name} = 0; {name} < 4; {name}++) {{ {first} }}",
            f"switch ({name}) {{ case 1: {first} break; case 5: {second} break; }}",
            f"{first} {second}",
        ]
        return self.rng.choice(forms)

    def fragment(self) -> str:
        return f"int {', '.join(VARIABLES)}, v[{ELEMENTS}]; {self.statement(2)} {self.statement(1)}"


def mutate(listing: str, rng: random.Random) -> str:
    """The listing with one operator, operand, target or keyword changed."""
    lines = listing.splitlines()
    places = re.findall(r"^(\w+):", listing, re.MULTILINE)
    names = sorted(set(re.findall(r"\b(?:t\d+|[abcxy])\b", listing)))
    while True:
        row = rng.randrange(len(lines))
        tokens = list(re.finditer(r"[<>=!]=|\w+\b(?!:)|[-+*/%<>]", lines[row]))
        if not tokens:
            continue
        token = rng.choice(tokens)
        old, before = token.group(), lines[row][: token.start()]
        if before.endswith("goto "):
            choices = places
        elif old.isdigit() and "call" not in before:
            choices = [str(max(int(old) + step, 0)) for step in (-1, 1, int(old))]
        else:
            groups = [RELATIONS, OPERATORS, ["if", "ifFalse"], ["and", "or"], names]
            choices = next((group for group in groups if old in group), [])
        if choices := [new for new in choices if new != old]:
            changed = before + rng.choice(choices) + lines[row][token.end() :]
            return "\n".join(lines[:row] + [changed] + lines[row + 1 :]) + "\n"


def wrap(number: int) -> int:
    return (number + 2**31) % 2**32 - 2**31


def divide(left: int, right: int) -> int:
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


def element(subscript: int, width: int) -> int:
    if subscript < 0 or subscript % width:
        raise IndexError
    return subscript // width


def python_statement(text: str, places: dict[str, int], width: int) -> str:
    text = re.sub(r"v\[(\S+)\]", rf"v[element(\1, {width})]", text)
    match text.split():
        case ["goto", target]:
            return f"at = {places[target]}; continue"
        case ["if" | "ifFalse" as word, *test, "goto", target]:
            return f"if {'not ' * (word != 'if')}({' '.join(test)}): at = {places[target]}; continue"
        case ["param", value]:
            return f"events.append({value})"
        case [result, "=", "call", *_]:
            return f"{result} = next(results)"
        case [result, "=", left, "/", right]:
            return f"{result} = wrap(divide({left}, {right}))"
        case [result, "=", left, "%", right]:
            return f"{result} = {left} - divide({left}, {right}) * {right}"
        case [result, "=", left, "+" | "-" | "*" as operator, right]:
            return f"{result} = wrap({left} {operator} {right})"
        case [result, "=", left, "and" | "or" as operator, right]:
            return f"{result} = int(bool({left} {operator} {right}))"
        case [name]:
            return f"events.append('{name}')"
    return text.replace("minus ", "-")


def compile_listing(listing: str, width: int) -> Program:
    """A function that runs the listing, and returns all that can be seen of the run, or None if it fails or runs on."""
    places: dict[str, int] = {}
    texts: list[str] = []
    for line in listing.splitlines():
        label, _, text = line.rpartition(":")
        places[label] = len(texts)
        texts += [text.strip()] * bool(text.strip())
    scalars = ", ".join(VARIABLES)
    code = ["def run(start, limit):", f" {scalars} = start[0].values(); v = start[1][:]; results = cycle(start[2])"]
    code += [f" {name} = 7919" for name in set(re.findall(r"\bt\d+\b", listing))]
    code += [" at = 0; events = []", " try:", "  for _ in range(limit):"]
    code += [f"   if at <= {index}:\n    {python_statement(text, places, width)}" for index, text in enumerate(texts)]
    code += [f"   return {scalars}, v, events", " except (IndexError, ZeroDivisionError): pass"]
    scope: dict[str, Any] = {"wrap": wrap, "divide": divide, "element": element, "cycle": itertools.cycle}
    exec("\n".join(code), scope)
    run: Program = scope["run"]
    return run


def starts(constants: list[int], rng: random.Random) -> Iterator[Start]:
    near = [sign * constant + step for constant in constants for step in (-1, 0, 1) for sign in (1, 1, -1)]
    pools = [range(3), range(8), range(-3, 12), near, near + [*range(8)] * len(constants) * 2, range(-300, 300)]
    for _ in range(ORACLE_RUNS):
        scalars = dict(zip(VARIABLES, rng.choices(rng.choice(pools), k=len(VARIABLES))))
        yield scalars, rng.choices(rng.choice(pools), k=ELEMENTS), rng.choices(rng.choice(pools), k=6)


def witness(row: dict[str, Any]) -> Start:
    """The starting values that `check` printed."""
    given = {name: int(value) for name, value in (setting.split(" = ") for setting in row["start"])}
    elements = [given.get(f"v[{index}]", 0) for index in range(ELEMENTS)]
    return {name: given.get(name, 0) for name in VARIABLES}, elements, [int(it) for it in row["results"]] or [0]


def alters(listing: str, mutant: str, width: int, row: dict[str, Any], rng: random.Random) -> bool:
    original, changed = compile_listing(listing, width), compile_listing(mutant, width)
    constants = sorted({int(it) for it in re.findall(r"(?<!goto) (\d+)\b", listing + mutant)} | {0})
    printed = [witness(row)] if row["verdict"] == "differs" else []
    for start in itertools.chain(printed, starts(constants, rng)):
        expected = original(start, BLOCK_LIMIT if start not in printed else 1000 * BLOCK_LIMIT)
        if expected is not None and changed(start, BLOCK_LIMIT) != expected != changed(start, 1000 * BLOCK_LIMIT):
            return True
    return False


def measure(program: Path, folder: Path, rng: random.Random, count: int) -> Counter[str]:
    """Checks one listing and `count` changes to it, and counts the outcomes."""
    source = Fragments(rng).fragment()
    flags = [word for flag, values in CONVENTIONS.items() for word in (flag, rng.choice(values))]
    flags += ["--share"] * (rng.random() < 0.3)
    translate = [program, "backpatch", "--bare", *flags, "-e", source]
    listing = subprocess.run(translate, capture_output=True, text=True, check=True).stdout
    texts = [listing] + [mutate(listing, rng) for _ in range(count)]
    files = [folder / f"{index}.tac" for index in range(len(texts))]
    for file, text in zip(files, texts):
        file.write_text(text)
    checked = subprocess.run([program, "check", "--json", "-e", source, *files], capture_output=True, text=True)
    correct, *rows = [json.loads(line) for line in checked.stdout.splitlines()]
    if correct["verdict"] == "trouble" and "the source" in correct["reason"]:
        return Counter(["sources that never end well"])
    tally = Counter(["correct listings " + ("accepted" if correct["verdict"] == "agrees" else "FAULTED")])
    for mutant, row in zip(texts[1:], rows):
        if row["verdict"] == "trouble":
            tally["changes refused as ill-formed"] += 1
            continue
        is_caught = row["verdict"] == "differs"
        is_altered = alters(listing, mutant, 1 if "unscaled" in flags else 4, row, random.Random(mutant))
        outcome = [["changes without effect", "missed"], ["caught but not confirmed", "caught"]][is_caught][is_altered]
        tally[outcome] += 1
        if is_caught != is_altered:
            change = next(pair for pair in zip(listing.splitlines(), mutant.splitlines()) if pair[0] != pair[1])
            print(f"{outcome}: {' '.join(flags)} -e '{source}'\n  {change[0]}\n  {change[1]}", file=sys.stderr)
    return tally


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binaries", type=Path, help="the directory that holds dragonpipe")
    parser.add_argument("--listings", type=int, default=100)
    parser.add_argument("--changes", type=int, default=10, help="to each listing")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rng, tally = random.Random(options.seed), Counter[str]()
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(options.listings):
            tally += measure(options.binaries / "dragonpipe", Path(folder), rng, options.changes)
    for outcome, count in sorted(tally.items()):
        print(f"{count:6}  {outcome}")
    share = tally["caught"] / max(tally["caught"] + tally["missed"], 1)
    print(f"{share:.1%} of the changes that alter behaviour are caught")
    return 0 if share >= TARGET and not tally["correct listings FAULTED"] else 1


if __name__ == "__main__":
    sys.exit(main())
