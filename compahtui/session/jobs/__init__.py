"""Work in child processes.

runner       starts, awaits and cancels jobs
worker       the child process
worker_jobs  the jobs
sharing      passes large arrays without a copy
"""
