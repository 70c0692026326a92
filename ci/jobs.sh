#!/bin/sh
# Prints how many compilers to run at once: one a core, with a gigabyte for each.
cores=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
gigabytes=$(awk '/^MemTotal/ { print int($2 / 1000000) + 1 }' /proc/meminfo 2>/dev/null)
echo $((${gigabytes:-cores} < cores ? ${gigabytes:-cores} : cores))
