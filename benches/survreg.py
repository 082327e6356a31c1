#!/usr/bin/env python3
"""Compare relplan's fits with R's survreg on random data sets: benches/survreg.py [COUNT]

Needs Rscript with the survival package (Debian: r-cran-survival). RELPLAN names a binary; otherwise one is built.
A fit must agree with R's, or have a higher likelihood. Refusals of data that R fits are listed by name.
"""
import collections
import json
import math
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from speed import binary

R_SCRIPT = r"""
library(survival)
for (job in strsplit(readLines("jobs.txt"), " ")) {
  d <- read.csv(paste0(job[1], ".r.csv"))
  model <- as.formula(paste("Surv(low, high, type = 'interval2') ~", job[3]))
  f <- tryCatch(survreg(model, d, weights = count, dist = job[2], maxiter = 200, rel.tolerance = 1e-12),
                warning = function(w) NULL, error = function(e) NULL)
  sound <- !is.null(f) && !anyNA(coef(f)) && all(diag(f$var) > 0) && all(diag(f$var) < 1e5) && f$scale > 1e-6
  cat(job[1], if (sound) sprintf("%.15g", c(f$loglik[2], f$scale, coef(f)[1])), "\n")
}
"""


def generate(name, rng, folder):
    """Write one data set for both programs, and return R's job line."""
    family = rng.choice(["weibull", "lognormal", "loglogistic"])
    sigma, mu = 10 ** rng.uniform(-2.5, 0.7), rng.uniform(-15, 25)
    stresses = rng.choice([0, 0, 1, 1, 2])
    levels = [(1, 1)] if not stresses else [(2, 1), (3, 1), (5, 1)] if stresses == 1 else [(2, 2), (4, 2), (2, 3), (4, 3)]
    size, scheme = rng.choice([2, 4, 8, 20, 60]), rng.choice(["complete", "time", "random", "inspected", "mixed", "heavy"])

    def draw():
        u = rng.random()
        return {"weibull": math.log(-math.log(u)), "lognormal": rng.gauss(0, 1), "loglogistic": math.log(u / (1 - u))}[family]

    rows = collections.Counter()
    for a, b in levels:
        time = lambda z: float(f"{math.exp(mu - 3 * math.log(a) - 2 * math.log(b) + sigma * z):.9g}")
        for _ in range(size * (40 if scheme == "heavy" else 1)):
            z = draw()
            stop = {"complete": math.inf, "time": 0.3, "heavy": -2.8, "inspected": 1}.get(scheme) or draw() + 0.5
            if z > stop:
                rows[a, b, time(stop), None] += 1
            elif scheme == "inspected" or (scheme == "mixed" and rng.random() < 0.5):
                rows[a, b, time(math.floor(z)) if z > -2 else None, time(max(math.floor(z) + 1, -2))] += 1
            else:
                rows[a, b, time(z), time(z)] += 1
    cells = lambda blank: "".join(",".join(blank if v is None else repr(v) for v in (*row, n)) + "\n" for row, n in rows.items())
    (folder / f"{name}.csv").write_text("a (V),b (A),from (h),to (h),count\n" + cells(""))
    (folder / f"{name}.r.csv").write_text("a,b,low,high,count\n" + cells("NA"))
    blocks = ["stress a { use = 1 V; model = inverse_power }", "stress b { use = 1 A; model = inverse_power }"][:stresses]
    (folder / f"{name}.plan").write_text(
        f'plan {{ title = "t" }}\nproduct {{ name = "p" }}\n'
        f'test t {{ kind = life; distribution = {family}; bounds = wald; results = "{name}.csv"; {"; ".join(blocks)} }}\n'
    )
    return f"{name} {family} {['1', 'log(a)', 'log(a)+log(b)'][stresses]}\n"


def judge(ours, theirs):
    if "no_estimate" in ours:
        return "refused by both" if not theirs else f"refused ({ours['no_estimate']}), where R gives a number"
    if not theirs:
        return "fitted, where R does not converge"
    likelihood, sigma, mu = theirs
    own_sigma = ours["sigma"] if "sigma" in ours else 1 / ours["shape"]
    if abs(own_sigma / sigma - 1) < 1e-5 and abs(math.log(ours["scale"]["value"]) - mu) < 1e-5 * max(1, sigma):
        return "agree" if abs(ours["log_likelihood"] - likelihood) < 1e-5 else "WRONG likelihood"
    return "higher likelihood than R" if ours["log_likelihood"] >= likelihood - 1e-9 else "WRONG: lower likelihood than R"


def main():
    count, rng = int(sys.argv[1]) if len(sys.argv) > 1 else 600, random.Random(1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "jobs.txt").write_text("".join(generate(f"d{i}", rng, folder) for i in range(count)))
        (folder / "fit.R").write_text(R_SCRIPT)
        lines = subprocess.run(["Rscript", "fit.R"], cwd=folder, capture_output=True, text=True, check=True).stdout.splitlines()
        run = subprocess.run([binary(), "assess", ".", "--format", "json"], cwd=folder, capture_output=True)
        plans, tally = json.loads(run.stdout)["plans"], collections.defaultdict(list)
        for name, *numbers in map(str.split, lines):
            tally[judge(plans[f"./{name}.plan"]["tests"]["t"], [float(n) for n in numbers])].append(name)
    for outcome, names in sorted(tally.items(), key=lambda item: -len(item[1])):
        print(f"{len(names):5} {outcome}", *(names if len(names) < 10 else []))
    sys.exit(any(outcome.startswith("WRONG") for outcome in tally))


if __name__ == "__main__":
    main()
