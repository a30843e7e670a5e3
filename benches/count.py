"""Counts the instructions that a program executes under QEMU, and prints them by job.

    count.py [--cycles CPU,...] [--limits FILE] QEMU ARGUMENT...

For each measurement the program prints its group, job, contender and pixels, with tabs between
them. It calls `mark`, draws once, calls `mark`, draws twice, and calls `mark`. The difference is
one draw with nothing around it.
"""

import argparse
import os
import re
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

OURS = "overblend"
# The instructions of a block, as they are encoded.
Block = list[bytes]
# By group and job: the cost of a pixel for each contender.
Table = dict[str, dict[str, dict[str, float]]]


def stretches(log: Iterable[bytes]) -> Iterator[list[Block]]:
    """The blocks that are executed before each call of `mark`, since the one before."""
    blocks: dict[int, Block] = {}
    executed: list[Block] = []
    block: Block = []
    was_in_mark = False
    for line in log:
        if line.startswith(b"Trace"):
            is_in_mark = line.endswith(b" mark\n")
            if not is_in_mark:
                executed.append(blocks[int(line.split(b"/", 2)[1], 16)])
            elif not was_in_mark:
                yield executed
                executed = []
            was_in_mark = is_in_mark
        elif line.startswith(b"IN:"):
            block = []
        elif line.startswith(b"0x"):
            address, encoding = line.split()[:2]
            if not block:
                blocks[int(address[:-1], 16)] = block
            block.append(encoding)


def cycles(executed: list[Block], cpu: str) -> int:
    """llvm-mca's estimate for AArch64, with every branch predicted and every load in the cache."""
    words = (bytes.fromhex(word.decode())[::-1] for block in executed for word in block)
    code = "\n".join(" ".join(map(hex, word)) for word in words)
    text = run(["llvm-mc", "-triple=aarch64", "-disassemble"], code)
    # It would charge a hundred cycles for a call.
    text = re.sub(r"\bbl(r?)\b", r"b\1", text)
    options = [
        "-mtriple=aarch64",
        f"-mcpu={cpu}",
        "-iterations=1",
        "-all-views=false",
        "-summary-view",
    ]
    report = run(["llvm-mca", *options], text)
    return int(report.split("Total Cycles:")[1].split()[0])


def run(command: list[str], text: str) -> str:
    return subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout


def measure(qemu: list[str], cpus: list[str]) -> Table:
    reader, writer = os.pipe()
    command = [qemu[0], "-d", "in_asm,exec,nochain", "-D", f"/dev/fd/{writer}", *qemu[1:]]
    with tempfile.TemporaryFile("w+") as labels, open(reader, "rb") as log:
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=labels, pass_fds=[writer]
        )
        os.close(writer)
        marks = stretches(log)
        costs = [
            [sum(map(len, twice)) - sum(map(len, once)), *(cycles(once, cpu) for cpu in cpus)]
            for _, once, twice in zip(marks, marks, marks, strict=True)
        ]
        if process.wait() != 0 or not costs:
            sys.exit("The program failed.")
        labels.seek(0)
        table: Table = {}
        for label, figures in zip(labels, costs, strict=True):
            group, job, contender, pixels = label.split("\t")
            for unit, cost in zip(
                ["instructions", *(f"cycles on {cpu}" for cpu in cpus)], figures, strict=True
            ):
                jobs = table.setdefault(f"{group}, {unit} a pixel", {})
                jobs.setdefault(job, {})[contender] = cost / int(pixels)
        return table


def report(title: str, jobs: dict[str, dict[str, float]]) -> None:
    names = list(dict.fromkeys(name for costs in jobs.values() for name in costs))
    print(f"\n### {title}\n\n| job | {' | '.join(names)} | ratio |\n{'| --- ' * (len(names) + 2)}|")
    ratios: dict[str, float] = {}
    for job, costs in jobs.items():
        if rivals := [cost for name, cost in costs.items() if name != OURS]:
            ratios[job] = min(rivals) / costs[OURS]
        cells = [f"{costs[name]:.2f}" if name in costs else "" for name in names]
        print(f"| `{job}` | {' | '.join(cells)} | {f'{ratios[job]:.2f}×' if rivals else ''} |")
    if ratios:
        mean, worst = (
            statistics.geometric_mean(ratios.values()),
            min(ratios, key=ratios.__getitem__),
        )
        print(f"\nGeometric mean {mean:.2f}×, worst {ratios[worst]:.2f}× (`{worst}`).")


def grown(table: Table, limits: Path) -> Iterator[str]:
    """The jobs that take a tenth more than the file says."""
    (jobs,) = table.values()
    for line in limits.read_text().splitlines():
        job, recorded = line.split()
        if (count := jobs[job][OURS]) > 1.1 * float(recorded):
            yield f"{job} takes {count:.2f} instructions a pixel, and {limits} has {recorded}."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cycles", type=lambda cpus: cpus.split(","), default=[])
    parser.add_argument("--limits", type=Path)
    parser.add_argument("qemu", nargs=argparse.REMAINDER)
    arguments = parser.parse_args()
    table = measure(arguments.qemu, arguments.cycles)
    for title, jobs in table.items():
        report(title, jobs)
    if arguments.limits and (faults := list(grown(table, arguments.limits))):
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
