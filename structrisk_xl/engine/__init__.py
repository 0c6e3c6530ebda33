"""Working out formulas.

IronCalc supplies Excel's functions. It cannot call Python, and cannot work out one formula from
saved values, so the references, operators and choices that join the functions are followed here.
"""
