"""The commands.

main        picks the command, and turns errors into messages
analysis    the command of any analysis, made from its declaration
run, inspect, convert, build, samples, completion   the others
launch      opens the app
flags       flags made from settings
common      the groups of flags that commands share
console     standard output and standard error
printing    views for a person
interrupt   ctrl+c
threads     --threads on macOS
"""
