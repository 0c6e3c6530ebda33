"""A short code for all that the results depend on. It ties a report to its workbook."""

import hashlib
import json

import numpy as np

from structrisk_xl.arrays import Floats
from structrisk_xl.cells.values import is_blank, number_in
from structrisk_xl.models.constants import CONSTANTS
from structrisk_xl.schedule.assessment import Assessment
from structrisk_xl.schedule.columns import INPUTS
from structrisk_xl.schedule.gas import columns as gas_columns
from structrisk_xl.schedule.gas.tables import INPUTS as GAS_INPUTS
from structrisk_xl.schedule.gas.tables import Lookup

# A spreadsheet keeps 15 digits, so a number's last bits may change when it is saved.
_KEPT = np.float32


def fingerprint(assessment: Assessment) -> str:
    """Such as "3F2A-9C41-07BE-D5E8". Call it while the job's constants are in force.

    It covers the inputs as they were read, and so does not depend on spelling or file format.
    """
    inputs, digest = assessment.inputs, hashlib.sha256()
    words: list[object] = [
        assessment.method,
        {name: f"{each():.7g}" for name, each in CONSTANTS.items() if each.derived},
        {
            name: [each.distribution, f"{each.mean:.7g}", f"{each.cov:.7g}"]
            for name, each in assessment.variables.items()
        },
        assessment.results["member"].tolist(),
        assessment.results["level"].tolist(),
    ]
    gas = assessment.rows.gas
    if has_gas := gas is not None and not gas.blank:
        words += [_entries(gas.sections), _entries(gas.rooms)]
        words += [inputs.texts(header).tolist() for header in ("Section", "Room")]
    digest.update(json.dumps(words, sort_keys=True).encode())
    for header in sorted(INPUTS):
        if inputs.known(header).any() and (has_gas or INPUTS[header] not in gas_columns.INPUTS):
            digest.update(header.encode() + _as_bytes(inputs[header]))
    code = digest.hexdigest().upper()
    return "-".join(code[start : start + 4] for start in range(0, 16, 4))


def _entries(table: Lookup) -> list[object]:
    """Each row's name and inputs. The user's own columns decide nothing."""
    return [
        [
            table.names[at],
            {
                header: str(cell).strip().lower()
                if (number := number_in(cell)) is None
                else f"{number:.7g}"
                for header, cell in zip(table.headers, table.rows[at], strict=True)
                if header in GAS_INPUTS and not is_blank(cell)
            },
        ]
        for at in table.filled.tolist()
    ]


def _as_bytes(values: Floats) -> bytes:
    return np.nan_to_num(values + 0.0, nan=-np.inf).astype(_KEPT).tobytes()
