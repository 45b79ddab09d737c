"""The Python API: the same code as the app and the commands. It reads no COMM.DAT unasked.

data       `read`, `read_options`, `make_table` and `make_matrix`
functions  a function for each analysis, made from its declaration
calling    from a call's arguments to a request; `study`
results    `Analysis`, which those functions return
tree       `analyse` and its `Result`
project    `draft` and `build`
reporting  `CompahWarning`
"""
