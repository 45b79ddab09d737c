"""Numerical tools that know no ecology.

arrays      Names of array types; rounding as Fortran does
factorials  Accurate logarithms of factorials and rising factorials
ranks       Ranks with ties, Spearman's ρ and Kendall's τ-b
roots       Newton's method on many equations at once
"""
