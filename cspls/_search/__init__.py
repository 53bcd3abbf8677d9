"""The searches: outer loops in Python over the kernels, with a folder for each algorithm.

Read driver.py first: it runs one call of ``solve`` or ``frontier``, and lists the strategies.
"""
