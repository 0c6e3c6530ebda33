"""The words in a schedule's results. The workbook's formulas take them from here too."""

NO_GAS = "no gas"
OUTSIDE_SCOPE = "outside scope"
USED_UP = "allowance used up"
NEEDED = "needed"
NOT_NEEDED = "not needed"

PASS = "pass"
CODE_ONLY = "fail: meets the code target only"
RISK_ONLY = "fail: meets the risk-based target only"
NEITHER = "fail: meets neither target"
OVERWORKED = "fail: Ed/Rd is above the code's limit"

IN_DOUBT = "kept from before this member changed"
