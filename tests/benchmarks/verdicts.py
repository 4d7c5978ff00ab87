"""Every answer to a corpus of problems, as lines of JSON, so that two versions can be compared.

The arguments choose among the GROUPS. `tests.benchmarks.verdict_changes` compares two outputs.
"""

import inspect
import json
import tempfile
import time
import warnings
from functools import partial
from pathlib import Path

import cvxpy as cp
import numpy as np

from solver_core import InputError, load, solve
from solver_core.cvxpy import FullNT, latest_result
from tests import cvxpy_advice, cvxpy_exact, cvxpy_faults, cvxpy_growth, cvxpy_verdicts, planted
from tests.benchmarks import cvxpy_models
from tests.data import CASES, FAULTS, VERDICTS, expected, sdplib_file, shared_folder
from tests.ill_posed import KINDS, ill_posed

METHODS = ("adaptive", "predictor-corrector")


def described(result, truth=None):
    return {
        "status": result.status,
        "objective": result.objective,
        "bounds": result.bounds,
        "truth": truth,
        "iterations": result.iterations,
        "reduced": result.reduced,
        "message": result.message,
    }


def of_file(path, row, method):
    options = row.get("options", "").split()
    graph = options[1] if "--graph" in options else None
    return described(solve(load(path, graph=graph), method), row.get("expected"))


def of_model(model, truth, method):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            model.solve(solver=FullNT(method))
        except cp.SolverError:
            if latest_result(model) is None:
                raise
    alarm = any("FullNT" in str(each.message) for each in caught)
    return described(latest_result(model), truth) | {"cvxpy": model.status, "alarm": alarm}


def files():
    for folder in (CASES, FAULTS, VERDICTS, shared_folder("public")):
        for row in expected(folder):
            yield row["file"], partial(of_file, folder / row["file"], row)


def sdplib():
    for row in expected(shared_folder("sdplib")):
        yield row["name"], partial(of_file, sdplib_file(row["name"]), row)


def models():
    def of_function(make, method):
        made = make()
        model, truth = made if isinstance(made, tuple) else (made, None)
        return of_model(model, str(truth), method)

    for make in cvxpy_models.MODELS.values():
        yield make.__name__, partial(of_function, lambda make=make: make(np.random.default_rng(0)))
    for module in (cvxpy_advice, cvxpy_exact, cvxpy_faults, cvxpy_growth, cvxpy_verdicts):
        for name, make in inspect.getmembers(module, inspect.isfunction):
            if make.__module__ != module.__name__ or name.startswith(("_", "in_")):
                continue
            sized = partial(make, 500) if module is cvxpy_growth else make
            yield f"{module.__name__}.{name}", partial(of_function, sized)


def units():
    def of_seed(seed, method):
        status = (cp.OPTIMAL, cp.OPTIMAL, cp.OPTIMAL, cp.INFEASIBLE, cp.UNBOUNDED)[seed % 5]
        plain, _ = cvxpy_verdicts.in_random_units(seed, 0, status)
        model, factor = cvxpy_verdicts.in_random_units(seed, 10 if seed % 4 else 3, status)
        return of_model(model, f"about {factor * plain.solve(cp.CLARABEL)}", method)

    for seed in range(40):
        yield f"units {seed}", partial(of_seed, seed)


def ill_posed_problems():
    def of_seed(seed, kind, method):
        problem, values, side = ill_posed(seed, kind, deepest=4, spread=2, rotates=seed >= 20)
        return described(solve(problem, method), f"about {getattr(values, side)}")

    for kind in KINDS:
        for seed in range(30):
            yield f"{kind} {seed}", partial(of_seed, seed, kind)


def planted_models():
    def of_seed(seed, twist, route, method):
        model = planted.planted_model(seed, twist)
        with tempfile.TemporaryDirectory() as folder:
            return described(solve(route(model, Path(folder)), method), str(model.optimum))

    for twist in planted.TWISTS:
        for route in planted.ROUTES:
            for seed in range(8):
                yield f"{twist} {route.__name__} {seed}", partial(of_seed, seed, twist, route)


def pepit():
    from tests.benchmarks.pepit import all_scripts, results_of

    def of_script(script, method):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = results_of(script, method)[-1]
        kinds = [each.kind for each in result.findings if each.severity != "note"]
        alarm = any("FullNT" in str(each.message) for each in caught)
        return described(result) | {"alarm": alarm, "findings": kinds}

    for script in all_scripts():
        yield f"{script.parent.name}/{script.stem}", partial(of_script, script)


GROUPS = (files, models, units, ill_posed_problems, planted_models, sdplib, pepit)


def main(*names):
    for group in GROUPS:
        if names and group.__name__ not in names:
            continue
        for name, answer_of in group():
            for method in METHODS[:1] if group is pepit else METHODS:
                began = time.perf_counter()
                try:
                    answer = answer_of(method)
                except (InputError, cp.SolverError) as error:
                    answer = {"status": "error", "message": str(error)}
                key = {"name": name, "method": method, "seconds": time.perf_counter() - began}
                print(json.dumps(key | answer), flush=True)
