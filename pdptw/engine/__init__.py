"""The compiled engine: the paper's GA bit for bit, the hybrid search and the exact solver.

Compiled code checks no bounds. It is reached only through `operations` and `pdptw.solve`, which
check every argument first.
"""
