"""The benchmarks and `check` run in a browser, which has NumPy and no other library."""

import subprocess
import sys

PROGRAM = """
import sys

class OnlyNumPy:
    def find_spec(self, name, *_):
        package = name.partition(".")[0]
        if package not in {*sys.stdlib_module_names, "numpy", "cohortlib"} and package[0] != "_":
            raise ModuleNotFoundError(name, name=name)

sys.meta_path.insert(0, OnlyNumPy())
import cohortlib as cl

for name in cl.benchmarks.names() + cl.benchmarks.variants() + cl.benchmarks.larger():
    verdict = cl.check(name, str(cl.benchmarks.info(name).best_x.tolist()))
    assert verdict.feasible and str(verdict) and verdict.to_json(), name
print(cl.check("pressure-vessel", "0.75 0.375 38.86 221.36"))
print(cl.check("truss-10-case1", "1.62 " * 10))
"""


def test_every_benchmark_is_checked_and_its_verdict_printed():
    run = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert "it holds under pressure-vessel-paper" in run.stdout and "utilisation" in run.stdout
