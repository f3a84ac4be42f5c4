#!/usr/bin/env python3
"""A stage of your own: in finished code, a jump to a `goto` goes straight to where that one goes.

    backpatch --format json examples/loops.book | python3 examples/thread_jumps.py | backpatch --bare
"""

import json
import sys
from typing import Any

Record = dict[str, Any]


def thread(procedure: list[Record]) -> None:
    """Changes the targets among the records of one procedure."""
    ops: dict[int, Record] = {
        record["instruction"]["number"]: record["instruction"]["op"] for record in procedure if "instruction" in record
    }
    for op in ops.values():
        (fields,) = op.values()
        visited: set[int] = set()
        while True:
            match fields:
                case {"target": {"number": int(number)}} if number not in visited and "goto" in ops.get(number, {}):
                    if ops[number]["goto"]["target"] == "hole":
                        break
                    visited.add(number)
                    fields["target"] = ops[number]["goto"]["target"]
                case _:
                    break


def main() -> None:
    held: list[Record] = []
    for line in sys.stdin.buffer:
        record: Record = json.loads(line)
        held.append(record)
        match record:
            case {"dragonpipe": header} if (header["version"], header["kind"]) != (1, "code"):
                sys.exit("error: expected finished code of version 1")
            case {"dragonpipe": _} | {"procedure": _} | {"end": _}:
                thread(held)
                sys.stdout.writelines(json.dumps(each) + "\n" for each in held)
                held.clear()


if __name__ == "__main__":
    main()
