"""Numerical tools that know no ecology.

arrays      Names of array types; rounding as Fortran does
factorials  Accurate logarithms of factorials and rising factorials
outlines    Hulls and ellipses around points in a plane; points that lie apart
ranks       Ranks with ties, Spearman's ρ and Kendall's τ-b
roots       Newton's method on many equations at once
"""
