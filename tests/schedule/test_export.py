import numpy as np
import pandas as pd

from structrisk_xl.schedule.export import csv_text


def test_numbers_are_spelt_as_python_spells_them():
    random = np.random.default_rng(0)
    numbers = random.standard_normal(5000) * 10.0 ** random.integers(-20, 20, 5000)
    numbers = [*numbers.tolist(), *(10.0**power for power in range(-12, 18)), 0.0, np.inf]
    results = pd.DataFrame({"x": [*numbers, np.nan], "notes": ""})
    lines = "".join(csv_text(results)).splitlines()[1:]
    assert lines == [*(f"{number!r}," for number in numbers), ","]
