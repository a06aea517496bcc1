"""Turn a run's records into the Markdown tables of docs/benchmarks.md."""


def table(header, rows):
    lines = [header, ["---"] + ["---:"] * (len(header) - 1), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def figure(x):
    """Return three digits."""
    return f"{float(f'{x:.3g}'):,.{max(0, 2 - int(f'{x:.2e}'.split('e')[1]))}f}"


def duration(seconds):
    unit, size = next(
        u for u in [("s", 1), ("ms", 1e-3), ("µs", 1e-6), ("ns", 0)] if seconds >= u[1]
    )
    return f"{figure(seconds / (size or 1e-9))} {unit}"


def values(records, kind, position):
    return list(dict.fromkeys(key[position] for key in records if key[0] == kind))


def headline(r):
    rows = []
    for n in values(r, "scv", 1):
        ours, mpfr, mpmath = r["scv", n, "auto", 256, 1] / 256, r["mpfr", n], r["mpmath", n]
        gain = r["scv", n, "auto", 256, 1] / r["scv", n, "auto", 256, None]
        rows.append(
            [
                n,
                *map(duration, (ours, mpfr, mpmath)),
                *map(figure, (mpfr / ours, mpmath / ours, gain)),
            ]
        )
    return table(
        ["n", "ddcos", "C/MPFR", "mpmath", "× C/MPFR", "× mpmath", "gain on all cores"], rows
    )


def populations(r):
    orders = values(r, "scv", 1)
    rows = [
        [precision, size, workers or "all"]
        + [figure(r["mpfr", n] * size / r["scv", n, precision, size, workers]) for n in orders]
        for precision in ("dd", "qd")
        for size in (1, 16, 256)
        for workers in (1, None)
        if orders
    ]
    return table(["precision", "population", "threads", *(f"n = {n}" for n in orders)], rows)


def searches(r):
    rows = []
    for _, method, n in (key for key in r if key[0] == "search"):
        seconds, (evaluations, excess) = r["search", method, n], r["found", method, n]
        in_mpfr = figure(seconds / r["mpfr", n]) if ("mpfr", n) in r else ""
        above = "< 1e-6" if excess < 1e-6 else f"{100 * excess:.3g} %"
        rows.append([method, n, duration(seconds), in_mpfr, f"{evaluations:,}", above])
    return table(
        ["method", "n", "time", "in C/MPFR calls", "evaluations", "above the best known"], rows
    )


def inversion(r):
    cases = values(r, "invert", 2)
    rows = [
        [name, duration(sum(r["invert", name, case] for case in cases) / len(cases) / 100)]
        + [f"{r['missed', name, case]:.1e}" for case in cases]
        for name in values(r, "invert", 1)
    ]
    return table(["method", "time for each t", *cases], rows)


def arithmetic(r):
    rows = []
    for name in values(r, "arith", 1):
        row = [name]
        for ours, peers in [
            ("dd", ["xprec", "quaddtype", "gmpy2 106"]),
            ("qd", ["libqd", "gmpy2 212"]),
        ]:
            seconds = r["arith", name, ours]
            row += [
                duration(seconds / 16_384),
                *(figure(r["arith", name, p] / seconds) for p in peers),
            ]
        rows.append(row)
    return table(
        ["", "dd", "× xprec", "× quaddtype", "× gmpy2 106", "qd", "× libqd", "× gmpy2 212"], rows
    )


def others(r):
    overhead = r["overhead", "whole"] / (r["overhead", "pycma"] + r["overhead", "kernel"])
    rows = [
        ["First `scv` ever, with compiling", duration(r["start", "cold"])],
        ["First `scv` of a new process, from its start to its exit", duration(r["start", "warm"])],
        ["A CMA-ES run at n = 74 ÷ (pycma alone + the kernel alone)", figure(overhead)],
        [
            "The kernel's share of that run",
            f"{r['overhead', 'kernel'] / r['overhead', 'whole']:.0%}",
        ],
        *([name, duration(r["use", name])] for name in values(r, "use", 1)),
    ]
    return table(["", "measured"], rows)


def report(records):
    """Return each table for which the run has all the records."""
    parts = []
    for make in (headline, populations, searches, others, inversion, arithmetic):
        try:
            text = make(records)
        except KeyError:
            continue
        if text.count("\n") > 1:
            parts.append(f"## {make.__name__}\n\n{text}\n")
    return "\n".join(parts)
