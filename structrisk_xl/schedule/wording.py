"""The words in a schedule's results. The workbook's formulas take them from here too."""

NO_GAS = "no gas"
OUTSIDE_SCOPE = "outside scope"
USED_UP = "allowance used up"
NEEDED = "needed"
NOT_NEEDED = "not needed"

PASS = "pass"
NOT_CHECKED = "not checked"
CODE_ONLY = "fail: meets the code target only"
RISK_ONLY = "fail: meets the risk-based target only"
NEITHER = "fail: meets neither target"
OVERWORKED = "fail: Ed/Rd is above the code's limit"
FAILURES = (CODE_ONLY, RISK_ONLY, NEITHER, OVERWORKED)

FOR_CODE, FOR_RISK, FOR_AUTHORITY = "code", "risk", "existing"
CAUSES = {
    FOR_CODE: "Over the code's limit",
    FOR_RISK: "The risk asks for more",
    FOR_AUTHORITY: "Existing, and within the risk-based target",
}
"""Why a member needs action, the most pressing first, with the heading of each group."""

WARNING = "Warning"
"""How the notes begin when an input is allowed but looks like a slip."""
IN_DOUBT = "kept from before this member changed"
