import json
import subprocess
import sys

PROGRAM = """
import json, sys
import numpy as np
from timbrel.analysis.compiled import compiled

@compiled
def squares(count):
    values = np.zeros(count)
    for number in range(count):
        values[number] = number * number
    return values

values = squares(4).tolist()
print(json.dumps([values, len(squares.stats.cache_hits), "numba.np.linalg" in sys.modules]))
"""


def test_a_second_run_loads_the_compiled_code_and_not_the_compiler(tmp_path):
    program = tmp_path / "program.py"
    program.write_text(PROGRAM)
    runs = [json.loads(subprocess.check_output([sys.executable, program])) for _ in range(2)]
    assert runs == [[[0, 1, 4, 9], 0, True], [[0, 1, 4, 9], 1, False]]
