# A column for each of these built-in methods: hombound bound GRAPH --config methods
# The first five are the paper's. docs/methods.md defines them.
methods: [star, bistar, vvv, nnn, www, norm, adaptive, core, triangle]
